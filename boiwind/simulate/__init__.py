"""Simulated data with a known truth. `site.Site` gives a station's series and truth in memory; `write` makes the files.

1. `weather`: storminess is a standard normal AR(1) process, the direction wanders smoothly round a fixed wind rose,
   and the season is a cosine.
2. `load`: these make a score, whose exceedance probability is known, overall and jointly with a sector. Minus its
   logarithm, the rarity, is standard exponential. Wind and level share the storminess, so level depends on wind, most
   of all onshore.
3. `marginals`: a rising function turns rarity into stress, wind or level. It is a GW tail over the top 1.2%, joined
   smoothly to a body.

The truth is steps 2 and 3 applied to a probability. The default climate resembles tables 4, 5 and 8 of TR-406 for
Hoek van Holland. `grid` and `region` stand apart: they simulate a wind grid and a region of wave sites.
"""
