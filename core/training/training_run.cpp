#include "core/training/training_run.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/config/resolved_config.h"
#include "core/config/training_parameters.h"
#include "core/methods/disco/disco.h"
#include "core/methods/disco/parameters.h"
#include "core/training/validation.h"

namespace loopscope::training {
namespace {

constexpr int kStepsAPoint = 5;
constexpr double kWarmUpShare = 0.02;

/// A short warm-up, and then half a cosine.
double rate_at(int step, const ParameterValues& settings) {
    const double share = (step + 0.5) / settings[kSteps];
    return settings[kRate] * std::min(1.0, share / kWarmUpShare) * (1 + std::cos(kPi * share)) / 2;
}

/// Without the weights to start from, which by now may be this run's own.
std::string recipe_of(const Examples& examples, const UserConfig& user_config,
                      const ParameterValues& settings) {
    std::string recipe = fmt::format("data={}, {};preset={};", examples.origin,
                                     counted(examples.all.size(), "scan"), user_config.preset);
    ParameterList shaping = kParameters;
    shaping.insert(shaping.end(),
                   {&disco::kInput, &disco::kSignature, &disco::kNormalise, &disco::kSectors});
    // Newer parameters come last, and only if they are set, so that older checkpoints still resume.
    std::ranges::stable_partition(shaping, &ParameterSpec::is_keyed_by_default);
    for (const ParameterSpec* parameter : shaping) {
        const Value& value = settings.value(*parameter);
        if (parameter->is_keyed_by_default || value != parameter->default_value)
            recipe += fmt::format("{}={};", parameter->name, to_text(value));
    }
    return recipe;
}

disco::Weights first_weights(const ParameterValues& settings) {
    if (settings.holds(kIfScratch))
        return disco::random_weights(
            {settings[disco::kInput], settings[kWidth], settings[kPadding] == "wrap"},
            settings[kSeed]);
    const ModelTraining model_training = disco::info().model_training.value_or(ModelTraining{});
    const std::string file = settings[disco::kWeights];
    Job job;
    return static_cast<const disco::Network&>(*(file.empty()
                                                    ? model_training.learn({}, settings, job)
                                                    : model_training.load(file, settings)))
        .weights();
}

void require_same(const Checkpoint& saved, const std::string& recipe, const Examples& examples,
                  const fs::path& file) {
    const auto now = split(recipe, ';');
    const auto then = split(saved.recipe, ';');
    for (std::size_t i = 0; i < std::max(now.size(), then.size()); ++i) {
        const auto entry = [i](const auto& recipe) -> std::string_view {
            return i < recipe.size() && !recipe[i].empty() ? recipe[i] : "the default";
        };
        if (entry(then) != entry(now))
            throw InputError(file, fmt::format("was made with {}, but this run has {}. Resume with "
                                               "the same data and settings, or start afresh.",
                                               entry(then), entry(now)));
    }
    const Image& numbers = saved.hard_negatives;
    if (numbers.rows() == 0 || numbers.maxCoeff() >= static_cast<float>(examples.all.size()))
        throw InputError(file, "is damaged. Start the training afresh.");
}

class Run {
public:
    Run(const TrainingRequest& request, const TrainingListener& listener, Job& job)
        : out_(request.out),
          listener_(listener),
          job_(job),
          settings_(settings_of(request.project.user_config)) {
        // What can fail quickly does so before the scans are read.
        state_ = request.resume ? load_checkpoint(checkpoint_of(out_))
                                : Checkpoint{first_weights(settings_)};
        examples_ = gather_examples(request.project, job);
        for (const std::string& warning : examples_.warnings) listener.on_warning(warning);
        const std::string recipe = recipe_of(examples_, request.project.user_config, settings_);
        if (request.resume) {
            require_same(state_, recipe, examples_, checkpoint_of(out_));
            for (const TrainingPoint& point : state_.history) listener.on_point(point);
            return;
        }
        state_.recipe = recipe;
        state_.weights.origin = settings_.holds(kIfScratch)
                                    ? examples_.origin
                                    : state_.weights.origin + ", then " + examples_.origin;
        job.report({"Validating", 0, 0});
        validate();
        save_checkpoint(state_, checkpoint_of(out_));
    }

    void go(const MakeLearner& make_learner) {
        const std::unique_ptr<Learner> learner = make_learner(state_, settings_);
        const int steps = settings_[kSteps];
        double losses = 0;
        int counted_steps = 0;
        while (state_.step < steps && !job_.cancelled()) {
            job_.report({"Training", static_cast<std::size_t>(state_.step),
                         static_cast<std::size_t>(steps)});
            losses += learner->learn(
                make_batch(examples_, state_.hard_negatives, settings_, state_.step, unstoppable_),
                rate_at(state_.step, settings_));
            if (!std::isfinite(losses))
                throw InputError(fmt::format("The loss is no longer finite at step {}. Lower {}.",
                                             state_.step, kRate.name));
            ++counted_steps;
            const bool is_check =
                ++state_.step % settings_[kCheckSteps] == 0 || state_.step == steps;
            if (is_check || state_.step % kStepsAPoint == 0)
                note({state_.step, std::exchange(losses, 0) / std::exchange(counted_steps, 0)});
            if (!is_check) continue;
            learner->store(state_);
            validate();
            save();
        }
        learner->store(state_);
        save();
        if (state_.step >= steps) fs::remove(checkpoint_of(out_));
    }

private:
    void note(const TrainingPoint& point) {
        state_.history.push_back(point);
        listener_.on_point(point);
    }

    void validate() {
        const Validation result = validate_network(
            examples_, disco::Network(state_.weights, disco::input_grid(settings_).sectors),
            settings_, state_.step, unstoppable_);
        state_.hard_negatives = result.hard_negatives;
        note({state_.step, std::nullopt, result.recall_at_1, result.median_yaw_error_deg});
    }

    void save() const {
        save_checkpoint(state_, checkpoint_of(out_));
        write_atomically(out_, to_safetensors(disco::to_tensor_file(state_.weights)));
    }

    fs::path out_;
    const TrainingListener& listener_;
    Job& job_;
    Job unstoppable_;  // a step is finished, so that it can be saved
    ParameterValues settings_;
    Examples examples_;
    Checkpoint state_;
};

}  // namespace

void train(const TrainingRequest& request, const MakeLearner& make_learner,
           const TrainingListener& listener, Job& job) {
    Run(request, listener, job).go(make_learner);
}

}  // namespace loopscope::training
