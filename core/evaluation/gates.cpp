#include "core/evaluation/gates.h"

#include <algorithm>
#include <cmath>

namespace loopscope {

void apply_gates(std::vector<Loop>& loops, const std::vector<int>& database,
                 const std::vector<Pose>& odometry, const Settings& settings) {
    const auto entry_of = [&](const Loop& loop) {
        return std::ranges::lower_bound(database, loop.match) - database.begin();
    };
    for (std::size_t i = 0; i < loops.size(); ++i) {
        Loop& loop = loops[i];
        if (!loop.has_match()) continue;
        const auto reject_above = [&](const ParameterSpec& gate, double limit, double measured) {
            if (!loop.rejection && limit > 0 && measured > limit)
                loop.rejection = Rejection{&gate, measured};
        };
        if (const auto& fit = loop.fit) {
            if (fit->overlap < settings[kGateOverlap])
                loop.rejection = Rejection{&kGateOverlap, fit->overlap};
            reject_above(kGateFitness, settings[kGateFitness], fit->fitness_m2);
        }
        if (const auto& pose = loop.pose; pose && pose->has_translation) {
            reject_above(kGateOffset, settings[kGateOffset],
                         pose->T_match_query.translation().head<2>().norm());
        }
        if (!odometry.empty()) {
            reject_above(kGateOdometry, settings[kGateOdometry],
                         place_distance_m(odometry[loop.query], odometry[loop.match], settings));
        }
        const bool has_previous = i > 0 && loops[i - 1].has_match();
        reject_above(kGateAgreement, settings[kGateAgreement],
                     has_previous
                         ? static_cast<double>(std::abs(entry_of(loop) - entry_of(loops[i - 1])))
                         : HUGE_VAL);
    }
}

}  // namespace loopscope
