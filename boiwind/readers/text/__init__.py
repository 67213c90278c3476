"""What the text formats share: decoding, headers, numbers, times and zones."""
