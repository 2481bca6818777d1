#include "core/diagnosis/remedy.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/diagnosis/loop_changes.h"
#include "core/evaluation/gates.h"
#include "core/project/placement.h"

namespace loopscope {
namespace {

constexpr int kAgreementKeyframes = 3;

/// Lists the changes that are worth a run.
class Proposals {
public:
    Proposals(const Study& study, const Result& result, const Failure& failure)
        : study_(study),
          result_(result),
          config_(result.config),
          failure_(failure),
          loop_(*result.loop_of(failure.query)) {}

    std::vector<Remedy> list() {
        const MethodInfo& method = *config_.method;
        if (config_.is_audit() || failure_.cause == Cause::unreadable ||
            failure_.cause == Cause::odometry || failure_.cause == Cause::reference_in_doubt ||
            failure_.cause == Cause::label_conflict)
            return {};
        if (failure_.cause == Cause::too_recent) {
            const double exclude_m = std::floor(failure_.travel_m);
            add(fmt::format("Excluding only the last {} m", exclude_m), kExclude, exclude_m)
                .overrides.set(kExcludeKeyframes, 0);
            return std::move(remedies_);
        }
        if (failure_.cause == Cause::over_threshold)
            move_threshold(metrics().at(loop_.score(config_.score)));
        if (const auto& looser = failure_.loosening)
            add(fmt::format("Setting {} to {}", looser->parameter->name, to_text(looser->value)),
                *looser->parameter, looser->value);
        if (failure_.cause == Cause::rejected && loop_.rejection)
            add("Turning off " + loop_.rejection->gate->name, *loop_.rejection->gate, 0);
        const bool was_passed_over = failure_.cause == Cause::not_shortlisted &&
                                     method.finalists != nullptr &&
                                     failure_.true_rank <= config_.candidates();
        if (was_passed_over) {
            add("Aligning every candidate finely", *method.finalists, config_.candidates());
        } else if (failure_.cause == Cause::not_shortlisted && method.candidates != nullptr &&
                   failure_.true_rank <= method.candidates->max) {
            const int count = std::min((failure_.true_rank + 9) / 10 * 10,
                                       static_cast<int>(method.candidates->max));
            add(counted(count, "candidate"), *method.candidates, count);
        }
        if (failure_.outcome == Outcome::false_loop) against_false_loop();
        if (const MethodInfo& best = all_methods().front(); &best != &method) {
            Remedy& remedy = remedies_.emplace_back(Remedy{best.title, config_.user_config});
            remedy.user_config.choose_method(best.name);
        }
        return std::move(remedies_);
    }

private:
    UserConfig& add(std::string change, const ParameterSpec& parameter, const Value& value) {
        UserConfig& user_config =
            remedies_.emplace_back(Remedy{std::move(change), config_.user_config}).user_config;
        user_config.overrides.set(parameter, value);
        return user_config;
    }

    const Metrics& metrics() const { return result_.metrics_on(config_.score); }

    void move_threshold(const OperatingPoint& point) {
        const ParameterSpec& parameter = config_.method->threshold_on(config_.score);
        const Threshold threshold(
            std::clamp(readable_threshold(metrics(), point), parameter.min, parameter.max),
            config_.score);
        remedies_.push_back({"A threshold of " + threshold.text(), config_.user_config});
        remedies_.back().user_config.fix_threshold(threshold);
    }

    void against_false_loop() {
        const std::vector<OperatingPoint>& curve = metrics().curve;
        const auto own = std::ranges::lower_bound(curve, loop_.score(config_.score), {},
                                                  &OperatingPoint::threshold);
        move_threshold(own == curve.begin() ? metrics().accepting_nothing() : *(own - 1));
        if (failure_.cause == Cause::outside_radius) {
            if (loop_.pose && loop_.pose->has_translation) {
                add(fmt::format("A gate at {} m of offset", config_.values[kRadius]), kGateOffset,
                    config_.values[kRadius]);
            }
            return;
        }
        if (config_.values[kGateAgreement] == 0)
            add("Requiring consecutive matches to agree", kGateAgreement, kAgreementKeyframes);
        const std::vector<Pose>& odometry = study_.drive().odometry;
        if (odometry.empty() || study_.has_map()) return;
        const double limit_m = std::floor(
            0.9 * place_distance_m(odometry[loop_.query], odometry[loop_.match], config_.values));
        if (limit_m >= 1)
            add(fmt::format("An odometry gate at {} m", std::min(limit_m, kGateOdometry.max)),
                kGateOdometry, std::min(limit_m, kGateOdometry.max));
    }

    const Study& study_;
    const Result& result_;
    const ResolvedConfig& config_;
    const Failure& failure_;
    const Loop& loop_;
    std::vector<Remedy> remedies_;
};

bool mends(const Failure& failure, const Result& after) {
    const Loop& loop = *after.loop_of(failure.query);
    const Outcome outcome = outcome_of(loop, threshold_of(after));
    if (failure.outcome == Outcome::false_loop) return outcome != Outcome::false_loop;
    return outcome == Outcome::true_loop &&
           (failure.outcome != Outcome::true_loop || loop.has_right_pose());
}

std::string message_of(const Remedy& remedy, Outcome outcome) {
    std::vector<std::string> parts;
    const auto add = [&](int count, std::string_view verb, std::string_view noun) {
        if (count > 0) parts.push_back(fmt::format("{} {}", verb, counted(count, noun)));
    };
    const Effect& effect = remedy.effect;
    add(effect.true_gained, "gains", "true positive");
    add(effect.true_lost, "loses", "true positive");
    add(effect.false_removed, "removes", "false positive");
    add(effect.false_added, "adds", "false positive");
    const char* verb = !remedy.mends                    ? "does not mend"
                       : outcome == Outcome::false_loop ? "removes"
                       : outcome == Outcome::true_loop  ? "mends"
                                                        : "recovers";
    return fmt::format("{} {} this; in all it {}.", remedy.change, verb,
                       parts.empty() ? "changes no outcome" : join(parts));
}

}  // namespace

Effect effect_of(const Result& before, const Result& after) {
    using Kind = LoopChange::Kind;
    const auto changes = changes_between(before, threshold_of(before), after, threshold_of(after));
    const auto count = [&](Kind kind) {
        return static_cast<int>(std::ranges::count(changes, kind, &LoopChange::kind));
    };
    return {count(Kind::gained), count(Kind::lost), count(Kind::false_added),
            count(Kind::false_removed)};
}

std::vector<Remedy> try_remedies(Study& study, const Result& result, const Failure& failure,
                                 Job& job) {
    std::vector<Remedy> remedies = Proposals(study, result, failure).list();
    for (Remedy& remedy : remedies) {
        const Result after = study.run(study.resolve(remedy.user_config), job);
        remedy.mends = mends(failure, after);
        remedy.effect = effect_of(result, after);
        remedy.message = message_of(remedy, failure.outcome);
    }
    std::ranges::stable_sort(remedies, {}, [](const Remedy& remedy) {
        const Effect& effect = remedy.effect;
        return std::pair(!remedy.mends, effect.true_lost + effect.false_added - effect.true_gained -
                                            effect.false_removed);
    });
    return remedies;
}

}  // namespace loopscope
