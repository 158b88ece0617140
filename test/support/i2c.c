/*
 * Preloaded into a process, emulates KTD2026/KTD2027 chips on /dev/i2c-N and hides every real I2C bus.
 * All state is in files under $LEDBUS_I2C_RIG, where i2c.js reads and changes it:
 *   i2c-N      exists while bus N does, and holds a struct chip for each 7-bit address
 *   i2c-N.log  a line for each transfer
 */
#define _GNU_SOURCE
#undef _FILE_OFFSET_BITS
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

enum { REGISTER_COUNT = 10, MAX_DESCRIPTORS = 4096 };
enum { ALWAYS_ON = 0x18, RESET_MASK = 0x07, DO_NOTHING = 0x04, RESET_REGISTERS = 0x05, RESET_CHIP = 0x07 };

/* What a standard read gives. Users of real chips report 0xFF, failures, and lost arbitration (EAGAIN). */
enum { READS_ONES, READS_ZEROS, READS_NACK, READS_ECHO, READS_JUNK, READS_ARBITRATION, READS_TRUE };

struct chip {
  uint8_t registers[REGISTER_COUNT];
  uint8_t channels; /* 0 where no chip is fitted */
  uint8_t vanished;
  uint8_t claimed; /* by a kernel driver */
  uint8_t failure; /* the errno of every transfer, or 0 */
  uint8_t reads;
  uint8_t keeps_registers; /* outside always-on mode, where bus traffic shuts the chip down */
  uint8_t last_written;
};

static const uint8_t RESET_VALUES[REGISTER_COUNT] = {0, 0, 0, 0, 0, 0, 0x4f, 0x4f, 0x4f, 0x4f};

/* As in i2c-dev, a descriptor talks to address 0 until it is given another. */
static struct client {
  int bus, address;
} clients[MAX_DESCRIPTORS];

static int fail(int number) {
  errno = number;
  return -1;
}

/* The bus that a path names, or -1. */
static int bus_of(const char *path) {
  return strncmp(path, "/dev/i2c-", 9) == 0 ? atoi(path + 9) : -1;
}

static const char *rig_file(char path[PATH_MAX], int bus, const char *suffix) {
  snprintf(path, PATH_MAX, "%s/i2c-%d%s", getenv("LEDBUS_I2C_RIG"), bus, suffix);
  return path;
}

int access(const char *path, int mode) {
  char file[PATH_MAX];
  int bus = bus_of(path);
  return REAL(access)(bus < 0 ? path : rig_file(file, bus, ""), mode);
}

static int open_path(const char *path, int flags, va_list rest) {
  char file[PATH_MAX];
  int bus = bus_of(path);
  int mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, int) : 0;
  int fd = openat64(AT_FDCWD, bus < 0 ? path : rig_file(file, bus, ""), flags, mode);
  if (bus >= 0 && fd >= 0 && fd < MAX_DESCRIPTORS) clients[fd] = (struct client){.bus = bus};
  return fd;
}

int open64(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  int fd = open_path(path, flags, rest);
  va_end(rest);
  return fd;
}

int open(const char *path, int flags, ...) __attribute__((alias("open64")));

static struct chip load(int fd, int address) {
  struct chip chip;
  return pread(fd, &chip, sizeof chip, address * sizeof chip) == sizeof chip ? chip : (struct chip){0};
}

/* Writes only the bytes named, so that a change made by the test meanwhile is kept. */
static int store(int fd, int first, const uint8_t *values, int count) {
  off_t offset = clients[fd].address * sizeof(struct chip) + first; /* The registers come first. */
  return pwrite(fd, values, count, offset) == count ? 0 : errno;
}

static int write_register(int fd, int index, uint8_t value) {
  store(fd, offsetof(struct chip, last_written), &value, 1);
  int command = index == 0 ? value & RESET_MASK : 0;
  if (command == RESET_REGISTERS || command == RESET_CHIP) {
    store(fd, 0, RESET_VALUES, REGISTER_COUNT);
    return EREMOTEIO; /* The chip does not acknowledge the last byte of either reset. */
  }
  if (command == DO_NOTHING) value &= ~RESET_MASK; /* That bit clears itself. */
  return store(fd, index, &value, 1);
}

static int read_register(const struct chip *chip, int index, uint8_t *value) {
  switch (chip->reads) {
    case READS_NACK: return EREMOTEIO;
    case READS_ARBITRATION: return EAGAIN;
    case READS_ZEROS: *value = 0; break;
    case READS_ECHO: *value = chip->last_written; break;
    case READS_JUNK: *value = (uint8_t)rand(); break;
    case READS_TRUE: *value = chip->registers[index]; break;
    default: *value = 0xff;
  }
  return 0;
}

/* Returns an errno, or 0. */
static int transfer(int fd, struct i2c_smbus_ioctl_data *request) {
  struct stat bus;
  struct chip chip = load(fd, clients[fd].address);
  if (request->size != I2C_SMBUS_BYTE_DATA) return EOPNOTSUPP;
  /* Assumed: an unplugged adapter fails with EIO, the hardest case to tell from a NACK. */
  if (fstat(fd, &bus) != 0 || bus.st_nlink == 0) return EIO;
  if (chip.failure) return chip.failure;
  if (!chip.channels || chip.vanished) return EREMOTEIO;
  /* Assumed: registers past the map are not acknowledged, and a KTD2026 has register 9 but no output for it. */
  if (request->command >= REGISTER_COUNT) return EREMOTEIO;
  if (!chip.keeps_registers && (chip.registers[0] & ALWAYS_ON) != ALWAYS_ON) {
    memcpy(chip.registers, RESET_VALUES, REGISTER_COUNT);
    store(fd, 0, RESET_VALUES, REGISTER_COUNT);
  }
  if (request->read_write == I2C_SMBUS_WRITE) return write_register(fd, request->command, request->data->byte);
  return read_register(&chip, request->command, &request->data->byte);
}

static void record(const struct client *client, const struct i2c_smbus_ioctl_data *request, int error) {
  char file[PATH_MAX];
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  int writing = request->read_write == I2C_SMBUS_WRITE;
  int value = request->data && (writing || !error) ? request->data->byte : -1;
  int log = openat(AT_FDCWD, rig_file(file, client->bus, ".log"), O_WRONLY | O_APPEND | O_CLOEXEC);
  dprintf(log, "%s %lld %d %d %d %d\n", writing ? "write" : "read", now.tv_sec * 1000000LL + now.tv_nsec / 1000,
          client->address, request->command, value, error);
  close(log);
}

int ioctl(int fd, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void *argument = va_arg(rest, void *);
  va_end(rest);

  if (request != I2C_SLAVE && request != I2C_SMBUS) return REAL(ioctl)(fd, request, argument);
  if (fd < 0 || fd >= MAX_DESCRIPTORS) return fail(EBADF);
  if (request == I2C_SLAVE) {
    int address = (int)(intptr_t)argument;
    if (load(fd, address).claimed) return fail(EBUSY);
    clients[fd].address = address;
    return 0;
  }
  int error = transfer(fd, argument);
  record(&clients[fd], argument, error);
  return error ? fail(error) : 0;
}
