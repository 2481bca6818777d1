#include "core/methods/method.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/preprocess/parameters.h"

namespace loopscope {

std::vector<DescriptorPointer> Method::describe_each(
    std::span<const PreparedScan* const> scans) const {
    std::vector<DescriptorPointer> descriptors;
    for (const PreparedScan* scan : scans) descriptors.push_back(describe(*scan, nullptr));
    return descriptors;
}

std::vector<Comparison> Method::compare_each(const Descriptor& query,
                                             std::span<const Descriptor* const> matches) const {
    std::vector<Comparison> comparisons;
    comparisons.reserve(matches.size());
    for (const Descriptor* match : matches) {
        Job::throw_if_cancelled_on_this_thread();
        comparisons.push_back(compare(query, *match, nullptr));
    }
    return comparisons;
}

std::vector<double> Method::rough_distances(const Descriptor& query,
                                            std::span<const Descriptor* const> matches) const {
    std::vector<double> distances;
    for (const Descriptor* match : matches) distances.push_back(rough_distance(query, *match));
    return distances;
}

std::vector<double> distances_of(const std::vector<Comparison>& comparisons) {
    std::vector<double> distances(comparisons.size());
    std::ranges::transform(comparisons, distances.begin(), &Comparison::distance);
    return distances;
}

std::vector<Neighbour> most_similar(const std::vector<float>& similarities, int count) {
    std::vector<Neighbour> all(similarities.size());
    for (int entry = 0; entry < std::ssize(all); ++entry)
        all[entry] = {entry, 1 - similarities[entry]};
    const auto end = all.begin() + std::min<std::ptrdiff_t>(count, std::ssize(all));
    std::ranges::partial_sort(
        all, end, {}, [](const Neighbour& one) { return std::tuple(one.distance, one.entry); });
    return {all.begin(), end};
}

PresetChoice range_choice(const Parameter<double>& range, double factor,
                          const ScanProfile& profile) {
    constexpr double kWidestM = 120;  // further out, few scans have any point
    return {
        &range,
        std::clamp(std::round(factor * profile.reach_m), range.min, std::min(range.max, kWidestM)),
        fmt::format("structure reaches {:.0f} m", profile.reach_m)};
}

PresetChoice keep_ground(std::string_view for_whom) {
    return {&kGroundRemoval, "none", fmt::format("{} keeps the ground", for_whom)};
}

}  // namespace loopscope
