#include "core/study/pair_inspection.h"

#include "core/methods/scan_picture.h"
#include "core/pipeline/query_pipeline.h"
#include "core/pipeline/store/scan_source.h"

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

void show_imitation(ScanSource& source, const ParameterValues& settings, InspectedScan& scan) {
    constexpr float kMargin = 1.3F;
    if (!source.imitates(settings)) return;
    const auto sphere_m = static_cast<float>(settings[kImitateRange]);
    const auto marked = [&](double margin) {
        LocalPoints local = source.local_points(scan.number, settings, margin);
        for (std::size_t i = 0; i < local.cloud.size(); ++i)
            local.cloud[i].intensity = static_cast<float>(local.frames_back[i]);
        return transformed(std::move(local.cloud), scan.scan->T_level_sensor);
    };
    scan.sources = marked(1);
    scan.trace.images.insert(scan.trace.images.begin(),
                             picture_of_sources(marked(kMargin), sphere_m, kMargin));
}

}  // namespace loopscope
