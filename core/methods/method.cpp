#include "core/methods/method.h"

#include <algorithm>
#include <tuple>

namespace loopscope {

std::vector<Neighbour> most_similar(const std::vector<float>& similarities, int count) {
    std::vector<Neighbour> all(similarities.size());
    for (int entry = 0; entry < std::ssize(all); ++entry)
        all[entry] = {entry, 1 - similarities[entry]};
    const auto end = all.begin() + std::min<std::ptrdiff_t>(count, std::ssize(all));
    std::ranges::partial_sort(
        all, end, {}, [](const Neighbour& one) { return std::tuple(one.distance, one.entry); });
    return {all.begin(), end};
}

}  // namespace loopscope
