#include "core/lab/lab_state.h"

#include <fmt/format.h>

#include <cmath>
#include <span>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/base/units.h"
#include "core/config/method_registry.h"
#include "core/config/user_methods.h"

namespace loopscope::lab {

std::string LabMethod::label() const {
    return find_method(user_config.method).title + (remark.empty() ? "" : ", " + remark);
}

bool suits_lab(std::string_view method) {
    return find_method(method).read_results == nullptr;
}

std::string_view method_named_in(std::string_view text) {
    text = trim(text);
    // A file's name may have spaces in it.
    if (const std::size_t end = lower_case(std::string(text) + " ").find(".py ");
        end < text.find('='))
        return text.substr(0, end + 3);
    return text.substr(0, text.find_first_of(" \t"));
}

LabMethod parse_lab_method(std::string_view text, const UserConfig& base,
                           const std::filesystem::path& folder) {
    const std::string_view method = method_named_in(text);
    LabMethod lab_method{base};
    lab_method.user_config.choose_method(is_method_file(method) ? (folder / method).string()
                                                                : std::string(method));
    if (!suits_lab(lab_method.user_config.method))
        throw UsageError(
            fmt::format("{} has results only for a drive's own scans, so it cannot follow a moved "
                        "sensor. Choose another method.",
                        lab_method.user_config.method));
    std::vector<std::string> remarks;
    for (const std::string_view word : split_words(trim(text).substr(method.size()))) {
        lab_method.user_config.assign(word);
        const ParameterSpec& parameter = find_parameter(word.substr(0, word.find('=')));
        remarks.push_back(
            lower_case(parameter.label) + " " +
            with_unit(to_text(lab_method.user_config.overrides.value(parameter)), parameter.unit));
    }
    lab_method.remark = join(remarks);
    return lab_method;
}

State::State()
    : methods{parse_lab_method("fresco"), parse_lab_method("ring"),
              parse_lab_method("scan-context")} {}

Pose second_pose(const ParameterValues& values, double ahead_deg) {
    const Pose T_scan_ahead = to_pose({0, 0, ahead_deg});
    return T_scan_ahead *
           from_euler(
               {values[kX], values[kY], values[kHeight]},
               to_radians(1) * Eigen::Vector3d(values[kRoll], values[kPitch], values[kYaw])) *
           T_scan_ahead.inverse();
}

void set_number(ParameterValues& values, const ParameterSpec& parameter, double number) {
    values.set(parameter,
               std::holds_alternative<int>(parameter.default_value) ? std::round(number) : number);
}

double number_of(const Value& value) {
    return std::holds_alternative<int>(value) ? std::get<int>(value) : std::get<double>(value);
}

}  // namespace loopscope::lab
