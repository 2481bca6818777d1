#include "core/study/learn/lab_state.h"

#include <fmt/format.h>

#include <cmath>
#include <span>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/base/units.h"
#include "core/methods/registry.h"

namespace loopscope::lab {

std::string Entrant::label() const {
    return find_method(configuration.method).title + (remark.empty() ? "" : ", " + remark);
}

bool suits_lab(std::string_view method) {
    return find_method(method).read_results == nullptr;
}

Entrant parse_entrant(std::string_view text, const Configuration& base) {
    const std::vector<std::string_view> words = split_words(text);
    Entrant entrant{base};
    entrant.configuration.choose_method(words.empty() ? "" : words[0]);
    if (!suits_lab(entrant.configuration.method))
        throw UsageError(
            fmt::format("{} has results only for a drive's own scans, so it cannot follow a moved "
                        "sensor. Choose another method.",
                        entrant.configuration.method));
    std::vector<std::string> remarks;
    for (const std::string_view word : std::span(words).subspan(1)) {
        entrant.configuration.assign(word);
        const ParameterSpec& parameter = find_parameter(word.substr(0, word.find('=')));
        remarks.push_back(
            lower_case(parameter.label) + " " +
            with_unit(to_text(entrant.configuration.overrides.value(parameter)), parameter.unit));
    }
    entrant.remark = join(remarks);
    return entrant;
}

State::State()
    : entrants{parse_entrant("fresco"), parse_entrant("ring"), parse_entrant("scan-context")} {}

Pose second_pose(const Settings& values) {
    return from_euler({values[kX], values[kY], values[kHeight]},
                      to_radians(1) * Eigen::Vector3d(values[kRoll], values[kPitch], values[kYaw]));
}

void set_number(Settings& values, const ParameterSpec& parameter, double number) {
    values.set(parameter,
               std::holds_alternative<int>(parameter.default_value) ? std::round(number) : number);
}

double number_of(const Value& value) {
    return std::holds_alternative<int>(value) ? std::get<int>(value) : std::get<double>(value);
}

}  // namespace loopscope::lab
