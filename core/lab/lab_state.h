#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/config/user_config.h"
#include "core/geometry/pose.h"
#include "core/lab/parameters.h"

namespace loopscope::lab {

/// Walls and poles on flat ground, in the first sensor's frame.
struct Sketch {
    std::vector<std::array<double, 4>> walls;  // x and y of each end
    std::vector<std::array<double, 2>> poles;

    bool operator==(const Sketch&) const = default;
};

constexpr std::size_t kMostMethods = 3;

/// One column of the lab.
struct LabMethod {
    UserConfig user_config;
    std::string remark;  // what sets it apart from the plain method

    std::string label() const;
    bool operator==(const LabMethod&) const = default;
};

/// The METHOD of "METHOD [NAME=VALUE …]".
std::string_view method_named_in(std::string_view text);

/// Parses such a text, on top of `base`. A Python file is relative to `folder`. Throws UsageError.
LabMethod parse_lab_method(std::string_view text, const UserConfig& base = {},
                           const std::filesystem::path& folder = {});

/// False for a method that cannot describe a scan that it has not met.
bool suits_lab(std::string_view method);

/// All that decides what the lab shows.
struct State {
    State();

    ParameterValues values;
    Sketch sketch;
    std::vector<LabMethod> methods;
    std::vector<std::string> stages;  // the names of the pictures to show; empty for all

    bool operator==(const State&) const = default;
};

/// T_first_second.
Pose second_pose(const ParameterValues& values, double ahead_deg = 0);

/// Sets a number, which is rounded if the parameter is whole.
void set_number(ParameterValues& values, const ParameterSpec& parameter, double number);
double number_of(const Value& value);

}  // namespace loopscope::lab
