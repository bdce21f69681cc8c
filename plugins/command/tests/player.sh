#!/bin/sh
echo "got $*"
if [ -f options.set ]; then cat options.set; fi
cat "$(dirname "$0")/log"
