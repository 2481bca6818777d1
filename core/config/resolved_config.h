#pragma once

#include "core/config/user_config.h"
#include "core/methods/method.h"

namespace loopscope {

/// What is known of the open drives when a configuration is resolved.
struct DriveFacts {
    ScanProfile profile;
    bool has_images = false;
    bool has_map = false;
    bool has_cloud = false;     // The map is a merged cloud, and nothing else.
    bool has_odometry = false;  // With a map drive, each must have one or be able to get one.
    bool has_reference = true;
    bool has_fixes = false;  // A drive's reference is a GNSS receiver's.
    bool has_stereo = false;
    bool can_accumulate = false;  // a LiDAR drive has odometry
    bool can_level_by_pose = true;
    bool can_level_by_extrinsic = true;
    bool is_unordered = false;  // A drive's scans are no sequence.
    double protocol_scale = 1;  // This is under 1 for drives too small for the default protocol.

    ScanKind scan_kind() const {
        return has_images ? ScanKind::image : profile.is_flat ? ScanKind::flat : ScanKind::cloud;
    }

    /// With no reference poses, odometry lets them be estimated.
    bool estimates_reference() const { return !has_reference && has_odometry; }
    bool is_judged_by_registration() const {
        return !has_reference && !has_odometry && !is_unordered;
    }
};

/// A UserConfig with every parameter given a value for the open drives. The preset overrides the
/// defaults, and the user's values override the preset.
struct ResolvedConfig {
    ResolvedConfig(UserConfig chosen, const DriveFacts& facts);

    UserConfig user_config;
    const MethodInfo* method;
    ParameterList parameters;  // those that apply to these drives and this method
    PresetChoices choices;
    ParameterValues values;
    Score score = Score::raw;           // The threshold in force is on this.
    std::vector<std::string> warnings;  // where the method lacks something in these scans

    /// The method's range, if the user set it far beyond the reach of these scans; else null. The
    /// first of the warnings is then about it.
    const ParameterSpec* overlong_range = nullptr;

    /// A cache key. Two configurations have the same key exactly when they give the same output up
    /// to and including `stage`.
    std::string key(Stage stage) const;

    bool is_audit() const { return !values[kAuditFile].empty(); }

    /// The threshold that is taken to other roads is on the relative score.
    bool deploys_relative_score() const {
        return score == Score::relative ||
               (values[kAcceptScore] == "auto" && values[kAcceptRule] != "fixed" && !is_audit());
    }

    /// The method needs a model, from a file or from scans.
    bool needs_model() const {
        return method->model_training && values.holds(method->model_training->file->only_if);
    }

    /// How many of a query's shortlist are compared.
    int candidates() const;

    /// Empty unless the method's distance is made of two that are worth seeing apart.
    std::vector<std::string> part_names() const;

    /// The preset's choice for a parameter, or null if it leaves the default.
    const PresetChoice* choice_for(const ParameterSpec& parameter) const;

    /// The few parameters that matter most, other than the threshold.
    ParameterList main_parameters() const;

private:
    void choose_score();
    void fit_to_radius(double radius_m);
    void warn_of_long_range(double reach_m);
    void warn_of_what_scans_lack(const DriveFacts& facts);
    void limit_submaps();
    void stamp_files();

    /// These say when each named file was saved, so that a key stays that of the file as it was.
    std::map<std::string, std::string> file_stamps_;
};

/// What the protocol sets: the named one, or else the default at the drives' scale.
PresetChoices choose_protocol(const UserConfig& user_config, double protocol_scale,
                              const ScanProfile& profile);

/// The largest offset that the protocol gives the method, if that is not its default, the user has
/// not set it, and a fixed threshold depends on it.
std::optional<double> unstated_max_offset(const UserConfig& user_config, const MethodInfo& method);

/// The part of the key that is known before a drive is open.
std::string read_key(const ParameterValues& settings);

}  // namespace loopscope
