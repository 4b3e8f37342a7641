// Preloaded, this stands in for a network disk, as PDES_MOCK_DISK says. A "full" one accepts every write, and loses
// half of the file at fsync. A "slow" one takes three seconds over a checkpoint's fsync.
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <sys/syscall.h>
#include <unistd.h>

extern "C" int fsync(int descriptor) {
    char link[64], path[4096] = {};
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    const char* disk = getenv("PDES_MOCK_DISK");
    bool is_draft = disk && readlink(link, path, sizeof path - 1) > 0 && strstr(path, ".partial");
    if (is_draft && strcmp(disk, "full") == 0) {
        if (ftruncate(descriptor, lseek(descriptor, 0, SEEK_END) / 2) == 0) errno = EDQUOT;
        return -1;
    }

    if (is_draft && strstr(path, "/checkpoint.")) {
        for (unsigned left = 3; left > 0;) left = sleep(left);
    }
    return syscall(SYS_fsync, descriptor);
}
