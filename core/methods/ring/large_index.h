#pragma once

#include <optional>
#include <vector>

#include "core/geometry/hnsw_index.h"
#include "core/methods/ring/exhaustive_index.h"

namespace loopscope::ring {

/// Searches exhaustively while the database is small. Beyond that, only the entries with the
/// nearest keys are correlated.
class LargeIndex : public Index {
public:
    explicit LargeIndex(int exhaustive_up_to) : exhaustive_up_to_(exhaustive_up_to) {}

    void add(const DescriptorPointer& descriptor) override;
    std::vector<Neighbour> shortlist(const Descriptor& query, int count, int among) const override;

private:
    int exhaustive_up_to_;
    ExhaustiveIndex exhaustive_;
    std::vector<DescriptorPointer> entries_;
    std::optional<HnswIndex> keys_;
};

}  // namespace loopscope::ring
