"""read_plane.py FILE.tif"""

import sys

import imagecodecs
import tifffile
from sample import CORES, finish, timed

# tifffile would import its codecs on the clock.
assert imagecodecs.lzw_decode and imagecodecs.deflate_decode
ms, plane = timed(lambda: tifffile.imread(sys.argv[1], maxworkers=CORES))
finish(ms, [plane.size, plane.sum(dtype="uint64")])
