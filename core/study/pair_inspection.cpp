#include "core/study/pair_inspection.h"

#include "core/study/scan_store.h"

namespace loopscope {

PairInspection inspect_pair(const Method& method, InspectedScan query, InspectedScan match) {
    const DescriptorPointer from = method.describe(*query.scan, &query.trace);
    const DescriptorPointer to = method.describe(*match.scan, &match.trace);
    PairInspection pair{std::move(query), std::move(match)};
    pair.comparison = method.compare(*from, *to, &pair.trace);
    if (const auto estimate = method.estimate_pose({from.get(), [&] { return pair.query.scan; }},
                                                   {to.get(), [&] { return pair.match.scan; }},
                                                   pair.comparison, &pair.trace)) {
        pair.estimate = to_sensor_frames(*estimate, pair.query.scan->T_level_sensor,
                                         pair.match.scan->T_level_sensor);
    }
    return pair;
}

}  // namespace loopscope
