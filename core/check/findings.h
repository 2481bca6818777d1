#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/check/survey.h"
#include "core/config/user_config.h"

namespace loopscope {

/// Changes that mend a finding.
struct Fix {
    /// What only the user can supply.
    enum class File { none, poses, odometry, extrinsic };

    std::string label;
    ParameterValues reading;
    ParameterValues overrides;
    std::string preset;  // empty to keep it
    File wanted = File::none;
    std::filesystem::path file;  // the user's answer

    /// "--set input.up=-z".
    std::string options(bool for_map = false) const;

    /// Throws InputError if an extrinsic's file cannot be read.
    void apply(DriveSource& source, UserConfig& user_config) const;
};

/// The outcome of one check.
struct Finding {
    enum class Level {
        fine,
        note,     // results are right, but could be better
        problem,  // results are likely to be wrong
    };

    std::string check;  // such as up_axis
    Level level = Level::fine;
    std::string message;
    std::optional<Fix> fix;

    /// "Up axis".
    std::string title() const;
    std::string_view level_name() const;

    /// The message, and the options that mend it.
    std::string sentence(bool for_map = false) const;
};

/// A finding for each check that could be made, in the order in which they are best mended. A
/// setting is advised only once the survey has found that it helps.
std::vector<Finding> find_issues(const Drive& drive, const DriveSurvey& survey,
                                 const UserConfig& user_config);

std::vector<Fix> untried_fixes(const Drive& drive, const DriveSurvey& survey,
                               const UserConfig& user_config);

/// The finding for reference poses that confirmed loops contradict. `doubt` is the run's own
/// message.
Finding drifting_reference(const std::string& doubt);

}  // namespace loopscope
