// Preloaded into the server. While $DISK_FAULTS/full exists, writes to files fail as on a full
// disk; while $DISK_FAULTS/no-sync exists, syncs fail. Neither needs root, unlike a small mount.
#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

static int fails(const char *fault, int error) {
  char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/%s", getenv("DISK_FAULTS"), fault);
  if (access(path, F_OK) != 0) return 0;
  errno = error;
  return 1;
}

ssize_t pwrite64(int fd, const void *bytes, size_t count, off64_t offset) {
  return fails("full", ENOSPC) ? -1 : syscall(SYS_pwrite64, fd, bytes, count, offset);
}

ssize_t pwrite(int fd, const void *bytes, size_t count, off_t offset) {
  return pwrite64(fd, bytes, count, offset);
}

int fsync(int fd) { return fails("no-sync", EIO) ? -1 : syscall(SYS_fsync, fd); }

int fdatasync(int fd) { return fails("no-sync", EIO) ? -1 : syscall(SYS_fdatasync, fd); }
