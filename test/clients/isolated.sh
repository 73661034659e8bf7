#!/bin/sh
# Runs a command where the only network is loopback, so that no client can reach anything but our stand-in.
exec unshare --net --map-root-user sh -c 'ip link set lo up && exec "$@"' isolated "$@"
