#pragma once

#include <algorithm>

#include "core/geometry/hnsw_index.h"
#include "core/methods/method.h"

namespace loopscope {

/// A descriptor with a short vector that does not change when the scan turns.
struct KeyedDescriptor : Descriptor {
    std::vector<float> key;
};

/// Shortlists KeyedDescriptors by the Euclidean distance between their keys.
class KeyIndex : public Index {
public:
    /// A descriptor may hold several keys, one after another. An entry is then found by any of
    /// them, and a query uses its first.
    explicit KeyIndex(int key_length, int keys_each = 1);

    /// A k-d tree of long keys takes nearly linear time, so a larger database is searched
    /// approximately.
    static constexpr int kExactUpTo = 5000;

    void add(const DescriptorPointer& descriptor) override;
    std::vector<Neighbour> shortlist(const Descriptor& query, int count, int among) const override;

private:
    std::span<const float> key_of(const Descriptor& descriptor, int which) const;

    std::size_t length_;
    int keys_each_;
    std::vector<DescriptorPointer> entries_;
    IncrementalKdTree tree_;
    HnswIndex graph_;
};

}  // namespace loopscope
