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
};

std::vector<Neighbours> pick_neighbours(const Drive& drive, double apart_m) {
    const std::vector<Pose> path = drive.path();
    std::vector<Neighbours> pairs;
    const std::size_t count = std::min(kTrialPlaces, path.size() / 4);
    for (std::size_t i = 0; i < count; ++i) {
        Neighbours pair{i * path.size() / count, i * path.size() / count};
        while ((path[pair.second].translation() - path[pair.first].translation()).norm() <
                   apart_m &&
               pair.second + 1 < (i + 1) * path.size() / count)
            ++pair.second;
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

/// The share of the scans whose best match is true: their own neighbour, or any other that the
/// path puts within the protocol's radius.
double recall_among(const Drive& drive, const ResolvedConfig& config,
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
    const std::vector<Pose> path = drive.path();
    std::atomic<int> found = 0;
    job.for_each(pairs.size(), [&](std::size_t pair) {
        const DescriptorPointer& query = descriptors[2 * pair + 1];
        double best_true = HUGE_VAL;
        double best_false = HUGE_VAL;
        for (std::size_t place = 0; query && place < pairs.size(); ++place) {
            const DescriptorPointer& match = descriptors[2 * place];
            const bool is_true =
                place_distance_m(path[pairs[pair].second], path[pairs[place].first],
                                 config.values) <= config.values[kRadius];
            double& best = is_true ? best_true : best_false;
            if (match)
                best = std::min(best, pipeline.method().compare(*query, *match, nullptr).distance);
        }
        if (best_true < best_false) ++found;
    });
    return found / static_cast<double>(pairs.size());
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
    const double recall = recall_among(drive, after, pairs, job);
    return recall > 0 && recall >= (1 - kTolerableLoss) * recall_among(drive, before, pairs, job);
}

}  // namespace

void try_fixes(const Drive& drive, const UserConfig& user_config, DriveSurvey& survey, Job& job) {
    for (const Fix& fix : untried_fixes(drive, survey, user_config))
        survey.tried_fixes[fix.options()] =
            survey.profile && helps(drive, *survey.profile, user_config, fix, job);
}

}  // namespace loopscope
