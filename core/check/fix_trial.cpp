#include "core/check/fix_trial.h"

#include "core/base/error.h"
#include "core/config/method_registry.h"
#include "core/config/resolved_config.h"
#include "core/evaluation/named_protocols.h"
#include "core/pipeline/query_pipeline.h"
#include "core/pipeline/store/scan_source.h"

namespace loopscope {
namespace {

constexpr std::size_t kTrialPlaces = 12;

// So few places cannot tell a smaller loss from chance.
constexpr double kTolerableLoss = 0.15;

/// Two scans that are known to show one place, since one was taken soon after the other.
struct Neighbours {
    std::size_t first;
    std::size_t second;
    double apart_m;
};

std::vector<Neighbours> pick_neighbours(const Drive& drive, double apart_m) {
    const std::vector<Pose> path = drive.path();
    std::vector<Neighbours> pairs;
    const std::size_t count = std::min(kTrialPlaces, path.size() / 4);
    for (std::size_t i = 0; i < count; ++i) {
        Neighbours pair{i * path.size() / count, i * path.size() / count, 0};
        while (pair.apart_m < apart_m && pair.second + 1 < (i + 1) * path.size() / count)
            pair.apart_m =
                (path[++pair.second].translation() - path[pair.first].translation()).norm();
        pairs.push_back(pair);
    }
    return pairs;
}

ResolvedConfig trial_config(const Drive& drive, const ScanProfile& profile,
                            UserConfig user_config) {
    const DriveFacts facts{
        .profile = profile,
        .has_images = drive.has_images(),
        .can_accumulate = !drive.odometry.empty(),
        .protocol_scale = drive.has_trajectory() ? protocol_scale_for(drive.path(), false) : 1};
    if (const ResolvedConfig own(user_config, facts);
        own.needs_model() || own.method->read_results != nullptr)
        user_config.choose_method(all_methods().front().name);
    return {user_config, facts};
}

/// A scan counts 1 if its own neighbour is its best match, and more by the margin over the next.
/// A neighbour beyond the protocol's radius is a false match.
double distinctness(const Drive& drive, const ResolvedConfig& config,
                    const std::vector<Neighbours>& pairs, Job& job) {
    const QueryPipeline pipeline(config, nullptr);
    ScanSource source(drive);
    std::vector<DescriptorPointer> descriptors(2 * pairs.size());
    job.for_each(descriptors.size(), [&](std::size_t i) {
        const std::size_t scan = i % 2 == 0 ? pairs[i / 2].first : pairs[i / 2].second;
        try {
            descriptors[i] = pipeline.method().describe(
                prepare_scan(source.read(scan, config.values).cloud, config.values,
                             source.up(scan, config.values)),
                nullptr);
        } catch (const InputError&) {
            descriptors[i] = nullptr;  // Another check reports unreadable scans.
        }
    });
    Eigen::ArrayXd scores = Eigen::ArrayXd::Zero(std::ssize(pairs));
    job.for_each(pairs.size(), [&](std::size_t query) {
        const auto distance_to = [&](std::size_t place) {
            const DescriptorPointer& match = descriptors[2 * place];
            return match ? pipeline.method()
                               .compare(*descriptors[2 * query + 1], *match, nullptr)
                               .distance
                         : HUGE_VAL;
        };
        if (!descriptors[2 * query + 1] || pairs[query].apart_m > config.values[kRadius]) return;
        const double own = distance_to(query);
        double best_other = HUGE_VAL;
        for (std::size_t place = 0; place < pairs.size(); ++place) {
            if (place != query) best_other = std::min(best_other, distance_to(place));
        }
        if (own < best_other)
            scores[static_cast<Eigen::Index>(query)] =
                1 + (best_other > 0 ? std::min(1 - own / best_other, 1.0) : 0);
    });
    return scores.mean();
}

bool helps(const Drive& drive, const ScanProfile& profile, const UserConfig& user_config,
           const Fix& fix, Job& job) {
    UserConfig fixed = user_config;
    DriveSource unused;
    fix.apply(unused, fixed);
    const ResolvedConfig before = trial_config(drive, profile, user_config);
    const ResolvedConfig after = trial_config(drive, profile, fixed);
    const std::vector<Neighbours> pairs =
        pick_neighbours(drive, std::min(before.values[kRadius], after.values[kRadius]) / 2);
    if (pairs.size() < 2) return true;  // A lone scan has nothing to be told apart from.
    const double score = distinctness(drive, after, pairs, job);
    return score > 0 && score >= (1 - kTolerableLoss) * distinctness(drive, before, pairs, job);
}

}  // namespace

void try_fixes(const Drive& drive, const UserConfig& user_config, DriveSurvey& survey, Job& job) {
    for (const Fix& fix : untried_fixes(drive, survey, user_config))
        survey.tried_fixes[fix.options()] =
            survey.profile && helps(drive, *survey.profile, user_config, fix, job);
}

}  // namespace loopscope
