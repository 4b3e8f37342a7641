// Preloaded, this prints the thread mode of each UCX worker as it is made: 0 for one thread, 1 for one at a time, and
// 2 for many.
#include <cstdint>
#include <cstdio>
#include <dlfcn.h>

struct worker_params {
    uint64_t field_mask;
    int thread_mode;
};

extern "C" int ucp_worker_create(void* context, const worker_params* params, void** worker) {
    fprintf(stderr, "worker thread mode %d\n", params->thread_mode);
    void* real = dlsym(dlopen("libucp.so.0", RTLD_LAZY), "ucp_worker_create");
    return reinterpret_cast<decltype(&ucp_worker_create)>(real)(context, params, worker);
}
