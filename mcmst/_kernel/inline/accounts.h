// The kernel's allocator, described in memory.pxi. No other module includes this.
#pragma once
#include <atomic>
#include <cstdlib>
#include <exception>

#include "vector.h"

namespace {

struct mcmst_account {
  // One more than is charged for as long as the owner lives. Whoever takes it to zero deletes the account.
  std::atomic<int64_t> held{1};
  std::atomic<int64_t> released{0};  // since free memory was last given back to the system
  int64_t limit;
  int (*must_stop)(void* context);
  void* context;
};

struct alignas(16) mcmst_header {
  mcmst_account* account;
  int64_t charge : 56;
  uint64_t shelf : 8;  // 0 if the buffer has a size of its own
};

// A search frees and makes small buffers all the time. So these come in a few sizes, and a thread that works for a run
// keeps some of the freed ones, on a shelf for each size. The checked build keeps none, so that it sees every misuse.
#if defined(MCMST_CHECKED)
constexpr int64_t mcmst_most_shelved = 0;
#else
constexpr int64_t mcmst_most_shelved = 1 << 19;
#endif
constexpr size_t mcmst_small_buffer = 1 << 14;
constexpr int mcmst_shelves = 18;

// The sizes are 64, 96, 128, 192 and so on.
constexpr size_t mcmst_size_on(int shelf) { return (size_t)(shelf & 1 ? 64 : 48) << (shelf >> 1); }
static_assert(mcmst_size_on(mcmst_shelves - 1) == mcmst_small_buffer);

int mcmst_shelf_for(size_t size) {
  if (size <= 64) return 1;
  const int bit = mcmst_highest_bit(size - 1);
  return 2 * (bit - 5) + (int)((size - 1) >> (bit - 1) & 1);
}

// A thread charges ahead, so that most of its buffers touch nothing that other threads share.
struct mcmst_wallet {
  mcmst_payer payer;
  int64_t credit;
  int64_t shelved;
  mcmst_header* shelves[mcmst_shelves];  // each buffer begins with the address of the next
};
thread_local mcmst_wallet mcmst_own_wallet;
constexpr int64_t mcmst_most_credit = 1 << 17;
constexpr size_t mcmst_large_buffer = 1 << 21;
constexpr int64_t mcmst_overhead = 2 * sizeof(mcmst_header);  // the system's allocator has a header too

std::atomic<int64_t> mcmst_until_failure{0};
bool mcmst_keeps_failing = false;

void mcmst_refund(mcmst_account* account, int64_t size) {
  if (!size) return;
  account->released.fetch_add(size, std::memory_order_relaxed);
  if (account->held.fetch_sub(size) == size) delete account;
}

// Add at least so much to a thread's credit.
bool mcmst_draw(mcmst_wallet& wallet, int64_t size) {
  mcmst_account* account = wallet.payer.account;
  size += account->limit / 256 < mcmst_most_credit / 2 ? account->limit / 256 : mcmst_most_credit / 2;
  const int64_t held = account->held.fetch_add(size) + size;
  if (held > account->limit && wallet.payer.strict) {
    account->held.fetch_sub(size);
    return false;
  }
  // The system's allocator keeps what was freed, and that must not add much to a run which nears its limit.
  if (held > account->limit / 4 && account->released.load(std::memory_order_relaxed) > account->limit / 8) {
    mcmst_return_free_memory(account->released.exchange(0, std::memory_order_relaxed));
  }
  wallet.credit += size;
  return true;
}

void mcmst_settle(mcmst_wallet& wallet, mcmst_header header) {
  if (!header.account) return;
  if (header.account != wallet.payer.account) return mcmst_refund(header.account, header.charge);
  wallet.credit += header.charge;
  if (wallet.credit > mcmst_most_credit) {
    mcmst_refund(header.account, wallet.credit - mcmst_most_credit / 2);
    wallet.credit = mcmst_most_credit / 2;
  }
}

bool mcmst_is_made_to_fail() {
  if (mcmst_until_failure.load(std::memory_order_relaxed) <= 0 || mcmst_until_failure.fetch_sub(1) != 1) return false;
  mcmst_until_failure = mcmst_keeps_failing;
  return true;
}

// A function that reads the variable itself looks its address up again after every call that it makes.
MCMST_NOINLINE mcmst_wallet& mcmst_wallet_of_thread() { return mcmst_own_wallet; }

mcmst_header*& mcmst_next_shelved(mcmst_header* header) { return *(mcmst_header**)(header + 1); }

mcmst_header* mcmst_take(mcmst_wallet& wallet, int shelf, size_t size) {
  mcmst_header* header = wallet.shelves[shelf];
  if (!header) return (mcmst_header*)std::malloc(sizeof *header + size);
  wallet.shelves[shelf] = mcmst_next_shelved(header);
  wallet.shelved -= size;
  return header;
}

void mcmst_put_away(mcmst_wallet& wallet, mcmst_header* header) {
  const int shelf = header->shelf;
  if (!shelf || !wallet.payer.account || wallet.shelved >= mcmst_most_shelved) return std::free(header);
  mcmst_next_shelved(header) = wallet.shelves[shelf];
  wallet.shelves[shelf] = header;
  wallet.shelved += mcmst_size_on(shelf);
}

void mcmst_clear_shelves(mcmst_wallet& wallet) {
  for (int shelf = 1; wallet.shelved; ++shelf) {
    while (wallet.shelves[shelf]) std::free(mcmst_take(wallet, shelf, mcmst_size_on(shelf)));
  }
}

void* mcmst_resize_buffer(void* buffer, size_t size, int64_t charge) {
  mcmst_wallet& wallet = mcmst_wallet_of_thread();
  mcmst_account* account = wallet.payer.account;
  if (size >= mcmst_large_buffer && wallet.payer.strict && account->must_stop(account->context)) return nullptr;
  mcmst_header* const old = buffer ? (mcmst_header*)buffer - 1 : nullptr;
  const mcmst_header before = old ? *old : mcmst_header{};
  const int shelf = size > mcmst_small_buffer || (old && !before.shelf) ? 0 : mcmst_shelf_for(size);
  const size_t room = shelf ? mcmst_size_on(shelf) : size;
  const mcmst_header after{account, charge + (int64_t)(room - size) + mcmst_overhead, (uint64_t)shelf};
  const int64_t rise = after.charge - (before.account == after.account ? before.charge : 0);
  if (mcmst_is_made_to_fail() || (after.account && rise > wallet.credit && !mcmst_draw(wallet, rise - wallet.credit))) {
    return nullptr;
  }
  mcmst_header* header = old;
  if (!shelf) {
    if (!(header = (mcmst_header*)std::realloc(old, sizeof *header + size))) return nullptr;
    mcmst_prefer_huge_pages(header, sizeof *header + size);
  } else if (shelf != before.shelf) {
    if (!(header = mcmst_take(wallet, shelf, room))) return nullptr;
    if (old) {
      std::memcpy(header + 1, buffer, shelf < before.shelf ? room : mcmst_size_on(before.shelf));
      mcmst_put_away(wallet, old);
    }
  }
  *header = after;
  if (after.account) wallet.credit -= after.charge;
  mcmst_settle(wallet, before);
  return header + 1;
}

void mcmst_release_buffer(void* buffer) {
  mcmst_wallet& wallet = mcmst_wallet_of_thread();
  mcmst_header* header = (mcmst_header*)buffer - 1;
  mcmst_settle(wallet, *header);
  mcmst_put_away(wallet, header);
}

mcmst_allocator mcmst_kernel_allocator() { return {mcmst_resize_buffer, mcmst_release_buffer}; }

mcmst_account* mcmst_open_account(int64_t limit, int (*must_stop)(void*), void* context) {
  mcmst_account* account = new mcmst_account;
  account->limit = limit;
  account->must_stop = must_stop;
  account->context = context;
  return account;
}

void mcmst_close_account(mcmst_account* account) { mcmst_refund(account, 1); }

int64_t mcmst_bytes_held(const mcmst_account* account) {
  return account->held.load() - 1 - (mcmst_own_wallet.payer.account == account ? mcmst_own_wallet.credit : 0);
}

mcmst_payer mcmst_switch_payer(mcmst_payer next) {
  mcmst_wallet& wallet = mcmst_own_wallet;
  const mcmst_payer before = wallet.payer;
  if (before.account) before.account->held.fetch_sub(wallet.credit);
  wallet.payer = next;
  wallet.credit = 0;
  if (!next.account) mcmst_clear_shelves(wallet);
  // A thread's first exception allocates the runtime's state for it, and the process aborts if that fails.
  [[maybe_unused]] volatile int pending = std::uncaught_exceptions();
  return before;
}

int64_t mcmst_fail_allocation(int64_t number, bool lasting) {
  mcmst_keeps_failing = lasting;
  return mcmst_until_failure.exchange(number);
}

}  // namespace
