#include "core/diagnosis/true_place.h"

#include <algorithm>

namespace loopscope {

Comparison TruePlaceSearch::score_of(std::size_t query, int entry) const {
    const Method& method = context_.pipeline.method();
    return method.rescore({entry, method.compare(*lists_.queries[query]->descriptor,
                                                 *lists_.database[entry]->descriptor, nullptr)},
                          comparisons_.up_to(query), nullptr);
}

std::vector<RankedPlace> TruePlaceSearch::ranked_places(std::size_t query,
                                                        const std::function<bool(int)>& is_true) {
    std::vector<RankedPlace> places;
    int rank = 0;
    for (const int entry : lists_.is_whole_database ? by_score(query) : by_index(query)) {
        ++rank;
        if (is_true(entry)) places.push_back({entry, rank, score_of(query, entry)});
    }
    return places;
}

std::vector<int> TruePlaceSearch::by_score(std::size_t query) const {
    return context_.pipeline
        .rank(context_.history(comparisons_, query),
              context_.pipeline.compare_each(*lists_.queries[query]->descriptor,
                                             lists_.allowed_entries(query), lists_.database,
                                             context_.job))
        .entries;
}

std::vector<int> TruePlaceSearch::by_index(std::size_t query) {
    std::call_once(built_, [this] { build_index(); });
    const auto among = static_cast<int>(
        std::ranges::lower_bound(entries_, lists_.schedule.span(query)) - entries_.begin());
    std::vector<int> order;
    for (const Neighbour& found :
         index_->shortlist(*lists_.queries[query]->descriptor, among, among)) {
        if (lists_.schedule.allows(query, entries_[found.entry]))
            order.push_back(entries_[found.entry]);
    }
    return order;
}

void TruePlaceSearch::build_index() {
    index_ = context_.pipeline.method().make_index();
    for (int entry = 0; entry < std::ssize(lists_.database); ++entry) {
        const DescriptorPointer& descriptor = lists_.database[entry]->descriptor;
        if (!descriptor) continue;
        index_->add(descriptor);
        entries_.push_back(entry);
    }
}

}  // namespace loopscope
