#include "core/methods/consensus/descriptor.h"

#include <algorithm>

#include "core/methods/consensus/parameters.h"
#include "core/methods/fresco/fresco.h"
#include "core/methods/fresco/matching.h"
#include "core/methods/ring/parameters.h"
#include "core/methods/ring/ring.h"
#include "core/preprocess/parameters.h"

namespace loopscope::consensus {
namespace {

std::shared_ptr<const Method> proposer(const MethodInfo& info, const ParameterValues& own) {
    ParameterValues settings;
    settings.set(kSensorHeight, own[kSensorHeight])
        .set(ring::kExhaustiveUpTo, own[kExhaustiveUpTo]);
    for (const PresetChoice& choice : info.auto_choices({.reach_m = own[kRange]}))
        settings.set(*choice.parameter, choice.value);
    return info.make(settings, nullptr);
}

class PooledIndex : public Index {
public:
    explicit PooledIndex(const Proposers& proposers)
        : by_ring_(proposers.ring->make_index()), by_fresco_(proposers.fresco->make_index()) {}

    void add(const DescriptorPointer& descriptor) override {
        const auto& described = static_cast<const Described&>(*descriptor);
        by_ring_->add(described.ring);
        by_fresco_->add(fresco_entries_.emplace_back(described.fresco));
    }

    std::vector<Neighbour> shortlist(const Descriptor& query, int count, int among) const override {
        const auto& described = static_cast<const Described&>(query);
        const std::vector<Neighbour> ring = by_ring_->shortlist(*described.ring, count, among);
        std::vector<Neighbour> fresco = by_fresco_->shortlist(*described.fresco, count, among);
        for (Neighbour& one : fresco)
            one.distance = static_cast<float>(
                compare_by_fresco(*described.fresco, *fresco_entries_[one.entry]).rank_by);
        std::ranges::stable_sort(fresco, {}, &Neighbour::distance);

        std::vector<Neighbour> pooled;
        const auto take = [&](const Neighbour& one) {
            if (std::ssize(pooled) < count &&
                std::ranges::count(pooled, one.entry, &Neighbour::entry) == 0)
                pooled.push_back(one);
        };
        for (std::size_t rank = 0; rank < ring.size(); ++rank) {
            take(ring[rank]);
            if (rank % 2 == 0) take(fresco[rank / 2]);
        }
        return pooled;
    }

private:
    std::unique_ptr<Index> by_ring_;
    std::unique_ptr<Index> by_fresco_;
    std::vector<DescriptorPointer> fresco_entries_;
};

}  // namespace

Proposers::Proposers(const ParameterValues& settings)
    : ring(proposer(ring::info(), settings)), fresco(proposer(fresco::info(), settings)) {}

Comparison compare_by_fresco(const Descriptor& query, const Descriptor& match) {
    return fresco::compare_by_l1(static_cast<const fresco::Signature&>(query),
                                 static_cast<const fresco::Signature&>(match));
}

std::unique_ptr<Index> make_pooled_index(const Proposers& proposers) {
    return std::make_unique<PooledIndex>(proposers);
}

}  // namespace loopscope::consensus
