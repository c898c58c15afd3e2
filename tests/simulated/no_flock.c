/* With LD_PRELOAD, every flock fails with the error FLOCK_ERRNO, in HDF5 as well as in Python. */
#include <errno.h>
#include <stdlib.h>

int flock(int descriptor, int operation) {
    errno = atoi(getenv("FLOCK_ERRNO"));
    return -1;
}
