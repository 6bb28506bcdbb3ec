// Scans over lines of 64 bytes, described in scans.pxd: in plain C++, and in AVX2 where it can be chosen at run time.
// Defining MCMST_NO_AVX2 leaves only the plain ones.
#pragma once
#include <cstddef>
#include <cstdint>
#include <cstring>

// The plain scans take a line in chunks. Compilers do not reliably vectorise such short loops, so where it can be, a
// chunk is declared as a vector of two words: NEON on ARM, and SSE2 on x86-64.
#if defined(__GNUC__)
typedef uint64_t mcmst_chunk __attribute__((vector_size(16)));
#else
typedef uint64_t mcmst_chunk;
#endif

struct mcmst_line {
  static constexpr int size = 64 / sizeof(mcmst_chunk);
  mcmst_chunk chunks[size];

  explicit mcmst_line(uint64_t word) {
    for (int at = 0; at < size; ++at) chunks[at] = mcmst_chunk{} | word;
  }
  static mcmst_chunk load(const void* line, int at) {
    mcmst_chunk chunk;
    std::memcpy(&chunk, (const char*)line + at * sizeof chunk, sizeof chunk);
    return chunk;
  }
  bool any() const {
    mcmst_chunk all = chunks[0];
    uint64_t words[2] = {};
    for (int at = 1; at < size; ++at) all |= chunks[at];
    std::memcpy(words, &all, sizeof all);
    return words[0] | words[1];
  }
};

// A byte with its top bit set, less a byte below 128, keeps that bit unless the second is larger.
static inline mcmst_line mcmst_mark_within(const uint8_t* lines, const uint8_t* bounds, int count) {
  const uint64_t ones = 0x0101010101010101, tops = ones << 7;
  mcmst_line within(tops);
  for (int line = 0; line < count; ++line, lines += 64)
    for (int at = 0; at < within.size; ++at) within.chunks[at] &= (bounds[line] * ones | tops) - within.load(lines, at);
  return within;
}

static inline uint64_t mcmst_bytes_at_most_plain(const uint8_t* lines, const uint8_t* bounds, int count) {
  const mcmst_line within = mcmst_mark_within(lines, bounds, count);
  uint64_t words[8], bits = 0;
  std::memcpy(words, within.chunks, 64);
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  for (uint64_t& word : words) word = __builtin_bswap64(word);
#endif
  for (int word = 0; word < 8; ++word)  // The product gathers the 8 top bits.
    bits |= ((words[word] >> 7) * 0x0102040810204080 >> 56) << (8 * word);
  return bits;
}

static inline bool mcmst_any_bytes_at_most_plain(const uint8_t* lines, const uint8_t* bounds, int count) {
  return mcmst_mark_within(lines, bounds, count).any();
}

static inline mcmst_line mcmst_and_lines_plain(const uint64_t* const* rows, int count, ptrdiff_t offset) {
  mcmst_line common(~(uint64_t)0);
  for (int row = 0; row < count; ++row)
    for (int at = 0; at < common.size; ++at) common.chunks[at] &= common.load(rows[row] + offset, at);
  return common;
}

static inline unsigned mcmst_intersect_lines_plain(const uint64_t* const* rows, int count, ptrdiff_t offset,
                                                   uint64_t* out) {
  const mcmst_line common = mcmst_and_lines_plain(rows, count, offset);
  unsigned bits = 0;
  if (!common.any()) return 0;
  std::memcpy(out, common.chunks, 64);
  for (int word = 0; word < 8; ++word) bits |= (unsigned)(out[word] != 0) << word;
  return bits;
}

static inline bool mcmst_lines_meet_plain(const uint64_t* const* rows, int count) {
  return mcmst_and_lines_plain(rows, count, 0).any();
}

#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32) && !defined(MCMST_NO_AVX2)
#include <immintrin.h>
#define MCMST_AVX2 __attribute__((target("avx2,bmi,bmi2"))) static inline

MCMST_AVX2 void mcmst_mark_above(const uint8_t* lines, const uint8_t* bounds, int count, __m256i* above) {
  above[0] = above[1] = _mm256_setzero_si256();
  for (int line = 0; line < count; ++line) {
    __m256i bound = _mm256_set1_epi8((char)bounds[line]);
    for (int half = 0; half < 2; ++half)
      above[half] |= _mm256_cmpgt_epi8(_mm256_loadu_si256((const __m256i*)lines + 2 * line + half), bound);
  }
}

MCMST_AVX2 uint64_t mcmst_bytes_at_most_avx2(const uint8_t* lines, const uint8_t* bounds, int count) {
  __m256i above[2];
  mcmst_mark_above(lines, bounds, count, above);
  return ~((uint64_t)(uint32_t)_mm256_movemask_epi8(above[1]) << 32 | (uint32_t)_mm256_movemask_epi8(above[0]));
}

MCMST_AVX2 bool mcmst_any_bytes_at_most_avx2(const uint8_t* lines, const uint8_t* bounds, int count) {
  __m256i above[2];
  mcmst_mark_above(lines, bounds, count, above);
  return _mm256_movemask_epi8(above[0] & above[1]) != -1;
}

MCMST_AVX2 bool mcmst_and_lines(const uint64_t* const* rows, int count, ptrdiff_t offset, __m256i* common) {
  common[0] = common[1] = _mm256_set1_epi8(-1);
  for (int row = 0; row < count; ++row)
    for (int half = 0; half < 2; ++half) common[half] &= _mm256_load_si256((const __m256i*)(rows[row] + offset) + half);
  return !_mm256_testz_si256(common[0] | common[1], common[0] | common[1]);
}

MCMST_AVX2 unsigned mcmst_intersect_lines_avx2(const uint64_t* const* rows, int count, ptrdiff_t offset,
                                               uint64_t* out) {
  __m256i common[2];
  unsigned zeros = 0;
  if (!mcmst_and_lines(rows, count, offset, common)) return 0;
  for (int half = 0; half < 2; ++half) {
    _mm256_storeu_si256((__m256i*)out + half, common[half]);
    __m256i zero = _mm256_cmpeq_epi64(common[half], _mm256_setzero_si256());
    zeros |= _mm256_movemask_pd(_mm256_castsi256_pd(zero)) << (4 * half);
  }
  return zeros ^ 0xFF;
}

MCMST_AVX2 bool mcmst_lines_meet_avx2(const uint64_t* const* rows, int count) {
  __m256i common[2];
  return mcmst_and_lines(rows, count, 0, common);
}

// Flattening inlines all that the function calls, so that it is compiled for AVX2 with `wide` as a constant.
template <auto function, class Size>
__attribute__((flatten)) MCMST_AVX2 Size mcmst_call_avx2(void* context, Size count) {
  return function(context, count, 1);
}

// What is called through this stays out of the flattened copy, which would else compile far more slowly.
template <auto function, class... Arguments>
__attribute__((noinline)) static int mcmst_call_apart(Arguments... arguments) {
  return function(arguments...);
}

static inline bool mcmst_has_avx2() { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"); }

#define MCMST_SCAN(name, wide, ...) ((wide) ? mcmst_##name##_avx2(__VA_ARGS__) : mcmst_##name##_plain(__VA_ARGS__))
#define MCMST_CALL_WIDEST(function, context, count) \
  (mcmst_has_avx2() ? mcmst_call_avx2<function>(context, count) : function(context, count, 0))
#define MCMST_APART(function, ...) mcmst_call_apart<function>(__VA_ARGS__)
#else
#define MCMST_APART(function, ...) function(__VA_ARGS__)
#define MCMST_SCAN(name, wide, ...) ((void)(wide), mcmst_##name##_plain(__VA_ARGS__))
#define MCMST_CALL_WIDEST(function, context, count) function(context, count, 0)
#endif

#define mcmst_bytes_at_most(lines, bounds, count, wide) MCMST_SCAN(bytes_at_most, wide, lines, bounds, count)
#define mcmst_any_bytes_at_most(lines, bounds, count, wide) MCMST_SCAN(any_bytes_at_most, wide, lines, bounds, count)
#define mcmst_intersect_lines(rows, count, at, out, wide) MCMST_SCAN(intersect_lines, wide, rows, count, at, out)
#define mcmst_lines_meet(rows, count, wide) MCMST_SCAN(lines_meet, wide, rows, count)
