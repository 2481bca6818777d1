#include "core/base/parameter.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

std::optional<double> as_number(const Value& value) {
    if (const auto* whole = std::get_if<int>(&value)) return *whole;
    if (const auto* real = std::get_if<double>(&value)) return *real;
    return std::nullopt;
}

}  // namespace

std::string_view stage_name(Stage stage) {
    static constexpr std::array kNames = {"read", "preprocess", "describe", "shortlist", "compare",
                                          "rank", "pose",       "verify",   "judge",     "accept"};
    return kNames.at(static_cast<std::size_t>(stage));
}

std::string to_text(const Value& value) {
    return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

Value ParameterSpec::checked(const Value& value) const {
    if (const auto number = as_number(value); number && as_number(default_value)) {
        const bool in_range = *number >= min && *number <= max;
        if (in_range && std::holds_alternative<double>(default_value)) return *number;
        if (in_range && *number == std::round(*number)) return static_cast<int>(*number);
    } else if (const auto* text = std::get_if<std::string>(&value)) {
        if (is_file()) return *text;
        const auto choice = std::ranges::find(choices, lower_case(trim(*text)));
        if (choice != choices.end()) return *choice;
    } else if (value.index() == default_value.index()) {
        return value;
    }
    throw UsageError(
        fmt::format("{} cannot be {}. It takes {}.", name, excerpt(to_text(value)), allowed()));
}

Value ParameterSpec::parse(std::string_view text) const {
    const std::string word = lower_case(trim(text));
    if (std::holds_alternative<bool>(default_value)) {
        if (word == "true" || word == "on" || word == "yes" || word == "1") return true;
        if (word == "false" || word == "off" || word == "no" || word == "0") return false;
    } else if (const auto number = parse_number(word); number && as_number(default_value)) {
        return checked(*number);
    }
    return checked(std::string(text));
}

std::string ParameterSpec::allowed() const {
    if (std::holds_alternative<bool>(default_value)) return "true or false";
    if (is_file()) return "the path of a file";
    if (!choices.empty()) {
        return fmt::format("{} or {}", fmt::join(choices.begin(), choices.end() - 1, ", "),
                           choices.back());
    }
    const bool whole = std::holds_alternative<int>(default_value);
    return fmt::format("{} from {} to {}", whole ? "a whole number" : "a number", min, max);
}

const Value& ParameterValues::value(const ParameterSpec& parameter) const {
    const auto found = values_.find(parameter.name);
    return found == values_.end() ? parameter.default_value : found->second;
}

bool ParameterValues::contains(const ParameterSpec& parameter) const {
    return values_.contains(parameter.name);
}

bool ParameterValues::holds(const Condition& condition) const {
    return condition.parameter == nullptr ||
           (value(*condition.parameter) == condition.value && holds(condition.parameter->only_if));
}

ParameterValues& ParameterValues::set(const ParameterSpec& parameter, const Value& value) {
    values_[parameter.name] = parameter.checked(value);
    return *this;
}

void ParameterValues::unset(const ParameterSpec& parameter) {
    values_.erase(parameter.name);
}

void ParameterValues::overlay(const ParameterValues& other) {
    for (const auto& [name, value] : other.values_) values_[name] = value;
}

}  // namespace loopscope
