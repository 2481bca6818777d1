#include "core/methods/ring/large_index.h"

#include <algorithm>

namespace loopscope::ring {
namespace {

constexpr int kCorrelated = 200;
constexpr Eigen::Index kKeyColumns = 16;
constexpr Eigen::Index kKeyHarmonics = 16;

const Signature& unwrap(const Descriptor& descriptor) {
    return static_cast<const Signature&>(descriptor);
}

/// The magnitudes of the lowest frequencies along both axes. A turn only changes the phases, so the
/// distance between two keys bounds that between the signatures, at any yaw, from below.
std::vector<float> key_of(const Signature& signature) {
    const Image low = signature.spectra
                          .topLeftCorner(std::min(kKeyColumns, signature.spectra.rows()),
                                         std::min(kKeyHarmonics, signature.spectra.cols()))
                          .abs2()
                          .sqrt();
    return {low.data(), low.data() + low.size()};
}

}  // namespace

void LargeIndex::add(const DescriptorPointer& descriptor) {
    entries_.push_back(descriptor);
    const auto entries = static_cast<int>(entries_.size());
    if (entries <= exhaustive_up_to_) exhaustive_.add(descriptor);
    const int due = entries_due_in_graph(entries, exhaustive_up_to_);
    if (due > 0 && !keys_) keys_.emplace(static_cast<int>(key_of(unwrap(*descriptor)).size()));
    while (keys_ && keys_->size() < due) keys_->add(key_of(unwrap(*entries_[keys_->size()])));
}

std::vector<Neighbour> LargeIndex::shortlist(const Descriptor& query, int count, int among) const {
    if (among <= exhaustive_up_to_) return exhaustive_.shortlist(query, count, among);
    std::vector<Neighbour> near =
        keys_->nearest(key_of(unwrap(query)), std::max(count, kCorrelated), among);
    for (Neighbour& one : near)
        one.distance = 1 - std::ranges::max(correlate(unwrap(query), unwrap(*entries_[one.entry])));
    std::ranges::stable_sort(near, {}, &Neighbour::distance);
    near.resize(std::min<std::size_t>(near.size(), count));
    return near;
}

}  // namespace loopscope::ring
