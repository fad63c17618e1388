// A Vulkan driver that hands every call to lavapipe, but makes one of them fail.
//
// FAULT is "FUNCTION CODE CALL": that call of the function, counting from 1, returns the code.
// With a CALL of 0 none fails, and each is written to stderr.
// If FAULT_AFTER names a file, calls count only once it exists.
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SUBOPTIMAL 1000001003

// No function that can be named takes more than six arguments, and each fits a register.
typedef int (*Call)(void *, void *, void *, void *, void *, void *);
typedef void *(*Lookup)(void *, const char *);

static Lookup real_device_lookup;
static Call real_call;
static char function[64];
static int code, wanted;
static atomic_int calls;

static void *driver_symbol(const char *name) {
    static void *driver;
    if (!driver) {
        driver = dlopen("libvulkan_lvp.so", RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND);
        sscanf(getenv("FAULT"), "%63s %d %d", function, &code, &wanted);
    }
    return dlsym(driver, name);
}

struct PresentInfo {
    int type;
    void *next;
    unsigned wait_count;
    void **waits;
    unsigned swapchain_count;
    void **swapchains;
    unsigned *images;
};

static void report(struct PresentInfo *second, void *third) {
    if (!strcmp(function, "vkQueuePresentKHR")) fprintf(stderr, "called: %u %p\n", second->images[0], second->waits[0]);
    else fprintf(stderr, "called: %llu\n", (unsigned long long)third);
}

static int faulty(void *a, void *b, void *c, void *d, void *e, void *f) {
    if (!wanted) report(b, c);
    const char *after = getenv("FAULT_AFTER");
    if ((after && access(after, F_OK)) || ++calls != wanted) return real_call(a, b, c, d, e, f);
    fputs("fault injected\n", stderr);
    // A suboptimal call has done its work, and a presentation that fails still waits for its semaphores.
    if (code == SUBOPTIMAL || !strcmp(function, "vkQueuePresentKHR")) real_call(a, b, c, d, e, f);
    return code;
}

static void *device_lookup(void *device, const char *name) {
    void *real = real_device_lookup(device, name);
    if (real && !strcmp(name, "vkGetDeviceProcAddr")) return device_lookup;
    if (!real || strcmp(name, function)) return real;
    real_call = real;
    return faulty;
}

void *vk_icdGetInstanceProcAddr(void *instance, const char *name) {
    void *real = ((Lookup)driver_symbol("vk_icdGetInstanceProcAddr"))(instance, name);
    if (!real || strcmp(name, "vkGetDeviceProcAddr")) return real;
    real_device_lookup = real;
    return device_lookup;
}

int vk_icdNegotiateLoaderICDInterfaceVersion(unsigned *version) {
    return ((int (*)(unsigned *))driver_symbol("vk_icdNegotiateLoaderICDInterfaceVersion"))(version);
}
