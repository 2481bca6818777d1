#include "core/tuning/search_space.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <optional>

#include "core/base/error.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/evaluation/named_protocols.h"
#include "core/imaging/ticks.h"

namespace loopscope {
namespace {

constexpr double kSpan = 2;
constexpr double kNumberChance = 0.6;
constexpr double kChoiceChance = 0.25;

double number_in(const Value& value) {
    return std::holds_alternative<int>(value) ? std::get<int>(value) : std::get<double>(value);
}

/// A change of these would not fit the model, or would only fit the noise.
bool is_left_alone(const ParameterSpec& parameter, const ResolvedConfig& config) {
    const std::optional<ModelTraining>& model_training = config.method->model_training;
    const bool shapes_model = model_training && parameter.stage <= Stage::describe &&
                              !std::holds_alternative<double>(parameter.default_value);
    return shapes_model || parameter.name.ends_with(".seed");
}

}  // namespace

Value Dimension::at(double share) const {
    if (!choices.empty())
        return choices[std::min(
            static_cast<std::size_t>(share * static_cast<double>(choices.size())),
            choices.size() - 1)];
    const double exact = low > 0 ? low * std::pow(high / low, share) : std::lerp(low, high, share);
    const bool is_whole = std::holds_alternative<int>(parameter->default_value);
    const double rounded = is_whole ? std::round(exact) : to_significant(exact, 3);
    return parameter->checked(std::clamp(rounded, parameter->min, parameter->max));
}

std::vector<Value> Dimension::steps(int count) const {
    if (!choices.empty()) return choices;
    std::vector<Value> values;
    for (int step = 0; step < count; ++step)
        values.push_back(at(step / std::max(count - 1.0, 1.0)));
    values.erase(std::ranges::unique(values).begin(), values.end());
    return values;
}

ParameterList tunable_parameters(const ResolvedConfig& config) {
    ParameterList parameters = config.parameters;
    std::erase_if(parameters, [&](const ParameterSpec* one) {
        const bool bears = one->stage <= Stage::rank || one->name.starts_with("gate.");
        return !bears || !one->bears_on_scores || one->stage == Stage::read || one->is_file() ||
               is_protocol_parameter(one->name) || !config.values.holds(one->only_if);
    });
    std::ranges::stable_partition(parameters, [&](const ParameterSpec* one) {
        return one->name.starts_with(config.method->name + ".");
    });
    return parameters;
}

Dimension dimension_around(const ParameterSpec& parameter, const ResolvedConfig& config) {
    Dimension dimension{.parameter = &parameter,
                        .choices = {parameter.choices.begin(), parameter.choices.end()}};
    if (std::holds_alternative<bool>(parameter.default_value)) dimension.choices = {false, true};
    if (!dimension.choices.empty()) return dimension;
    const double value = number_in(config.values.value(parameter));
    const double reach = (parameter.max - parameter.min) / 4;  // for values that have no ratio
    dimension.low = std::max(value > 0 ? value / kSpan : value - reach, parameter.min);
    dimension.high = std::min(value > 0 ? value * kSpan : value + reach, parameter.max);
    return dimension;
}

Dimension parse_dimension(std::string_view text, const ResolvedConfig& config) {
    const std::size_t equals = text.find('=');
    const ParameterSpec& parameter = find_parameter(text.substr(0, equals));
    const ParameterList tunable = tunable_parameters(config);
    if (std::ranges::count(tunable, &parameter) == 0) {
        std::vector<std::string> names(tunable.size());
        std::ranges::transform(tunable, names.begin(), &ParameterSpec::name);
        throw UsageError(
            fmt::format("{} cannot be tuned here. These can: {}.", parameter.name, join(names)));
    }
    Dimension dimension = dimension_around(parameter, config);
    if (equals == std::string_view::npos) return dimension;
    const std::string_view values = text.substr(equals + 1);
    if (const auto ends = split(values, ':'); ends.size() == 2 && dimension.choices.empty()) {
        std::tie(dimension.low, dimension.high) = std::pair<double, double>(
            std::minmax(number_in(parameter.parse(ends[0])), number_in(parameter.parse(ends[1]))));
        return dimension;
    }
    dimension.choices.clear();
    for (const std::string_view value : split(values, ','))
        dimension.choices.push_back(parameter.parse(value));
    return dimension;
}

std::vector<Dimension> default_space(const ResolvedConfig& config, bool has_ground) {
    std::vector<Dimension> space;
    for (const ParameterSpec* parameter : tunable_parameters(config)) {
        const bool is_own = parameter->name.starts_with(config.method->name + ".") &&
                            !is_left_alone(*parameter, config);
        if (!is_own && !(has_ground && parameter->name == "ground.removal")) continue;
        Dimension& dimension = space.emplace_back(dimension_around(*parameter, config));
        dimension.chance = dimension.choices.empty() ? kNumberChance : kChoiceChance;
    }
    return space;
}

ParameterValues changes_of_trial(const std::vector<Dimension>& space, int seed, int trial) {
    const auto is_early = [](const Dimension& one) {
        return one.parameter->stage <= Stage::describe;
    };
    const bool shares = !std::ranges::all_of(space, is_early);
    const int early_draw = shares ? trial / kTrialsAGroup : trial;
    Random early(seed, 2ULL * early_draw);
    Random late(seed, 2ULL * trial + 1);
    ParameterValues changes;
    for (const Dimension& dimension : space) {
        Random& random = is_early(dimension) ? early : late;
        const bool varies =
            random.chance(dimension.chance) && (is_early(dimension) ? early_draw : trial) > 0;
        const double share = random.uniform();
        if (varies) changes.set(*dimension.parameter, dimension.at(share));
    }
    return changes;
}

std::string describe_changes(const ParameterValues& changes, std::string_view method) {
    std::vector<std::string> words;
    for (const auto& [name, value] : changes.entries())
        words.push_back(
            name.substr(name.starts_with(std::string(method) + ".") ? method.size() + 1 : 0) + "=" +
            to_text(value));
    return words.empty() ? "none" : join(words);
}

}  // namespace loopscope
