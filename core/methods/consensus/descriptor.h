#pragma once

#include <atomic>

#include "core/methods/consensus/columns.h"
#include "core/methods/method.h"

namespace loopscope::consensus {

struct Described : Descriptor {
    DescriptorPointer ring;
    DescriptorPointer fresco;
    Columns columns;
    std::uint64_t serial = next_serial++;  // Unlike an address, it is never used again.

    std::size_t bytes() const override {
        return ring->bytes() + fresco->bytes() + columns.size() * sizeof(Column);
    }

private:
    static inline std::atomic<std::uint64_t> next_serial = 0;
};

/// The two cheap methods that propose places and yaws, each under its `auto` preset for this range.
struct Proposers {
    explicit Proposers(const ParameterValues& settings);

    std::shared_ptr<const Method> ring;
    std::shared_ptr<const Method> fresco;
};

/// FreSCo's ranking and yaw, of two of its descriptors.
Comparison compare_by_fresco(const Descriptor& query, const Descriptor& match);

/// Their shortlists, interleaved.
std::unique_ptr<Index> make_pooled_index(const Proposers& proposers);

}  // namespace loopscope::consensus
