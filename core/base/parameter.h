#pragma once

#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace loopscope {

/// The pipeline's stages in order. Changing a parameter recomputes its stage and the later ones.
enum class Stage {
    read,
    preprocess,
    describe,
    shortlist,
    compare,
    rank,
    pose,
    verify,
    judge,
    accept
};

std::string_view stage_name(Stage stage);

using Value = std::variant<bool, int, double, std::string>;

/// The shortest text that parses back to the same value.
std::string to_text(const Value& value);

struct ParameterSpec;

/// Holds when another parameter has a given value, and itself has effect; the default always holds.
struct Condition {
    const ParameterSpec* parameter = nullptr;
    Value value;
};

/// All that is known of a parameter. The form, `--set`, files and cache keys derive from it.
struct ParameterSpec {
    std::string name;
    std::string label;
    std::string unit;
    Stage stage = Stage::describe;
    Value default_value;
    double min = 0;  // numbers only
    double max = 0;
    std::vector<std::string>
        choices;        // text only; text without choices is the path of a file, or empty
    Condition only_if;  // when the parameter has any effect

    /// Stored trials are found by their cache key. A parameter that is newer than they are stays
    /// out of the key while it has its default, so that they are still found.
    bool is_keyed_by_default = true;

    bool bears_on_scores = true;  // If it does not, it is never tuned.

    std::string help;

    bool is_file() const {
        return std::holds_alternative<std::string>(default_value) && choices.empty();
    }

    /// The value in this parameter's type. Throws UsageError if it is not allowed.
    Value checked(const Value& value) const;
    Value parse(std::string_view text) const;

    /// "0.5 to 50", "planar or 3d".
    std::string allowed() const;
};

/// A declaration that also fixes the C++ type in which ParameterValues hands the value out.
template <typename Type>
struct Parameter : ParameterSpec {
    explicit Parameter(ParameterSpec spec) : ParameterSpec(std::move(spec)) {
        default_value = checked(default_value);
    }
};

using ParameterList = std::vector<const ParameterSpec*>;

/// Values by parameter name. A parameter that was not set has its default.
class ParameterValues {
public:
    template <typename Type>
    Type operator[](const Parameter<Type>& parameter) const {
        return std::get<Type>(value(parameter));
    }

    const Value& value(const ParameterSpec& parameter) const;
    bool contains(const ParameterSpec& parameter) const;
    bool holds(const Condition& condition) const;

    /// Throws UsageError if the value is not allowed.
    ParameterValues& set(const ParameterSpec& parameter, const Value& value);
    void unset(const ParameterSpec& parameter);

    /// Takes every value that `other` sets.
    void overlay(const ParameterValues& other);

    const std::map<std::string, Value>& entries() const { return values_; }
    bool operator==(const ParameterValues&) const = default;

private:
    std::map<std::string, Value> values_;
};

/// A value that a preset picked, and why.
struct PresetChoice {
    const ParameterSpec* parameter;
    Value value;
    std::string reason;
};

using PresetChoices = std::vector<PresetChoice>;

}  // namespace loopscope
