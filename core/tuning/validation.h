#pragma once

#include "core/project/project.h"
#include "core/study/study.h"

namespace loopscope {

/// The two hold the same recording, be it under another name or read in another way.
bool is_same_drive(const Drive& a, const Drive& b);

/// Throws UsageError if a drive is among them twice, since it is then no evidence for itself.
void require_distinct(const std::vector<std::shared_ptr<Study>>& drives);

/// One result with the loops of all. Everything else is the first one's. Its loops can be counted
/// and can place a threshold, but cannot be looked up by their scans.
Result pooled(const std::vector<const Result*>& results);

struct OpenedDrive {
    ListedDrive listed;
    std::shared_ptr<Study> study;
};

/// Opens listed_drives(). `study` is of the project's own drive, and the `known` ones are not
/// opened again.
std::vector<OpenedDrive> open_listed(const Project& project, const std::shared_ptr<Study>& study,
                                     const std::vector<OpenedDrive>& known, Job& job);

/// What a threshold that one drive had no say in does on that drive.
struct LeftOut {
    Threshold threshold;
    OperatingPoint point;
};

struct ValidatedDrive {
    OpenedDrive drive;
    std::shared_ptr<const Result> result;  // This is null if the drive gives no figures.
    std::string failure;                   // It then says why.
    OperatingPoint point;
    double length_km = 0;
    /// The threshold was placed on all the other drives. This is empty if it is fixed.
    std::optional<LeftOut> left_out;
};

/// One frozen setting on several drives.
struct Validation {
    std::vector<ValidatedDrive> drives;
    UserConfig frozen;  // Every value is resolved, and the threshold is fixed.
    Threshold threshold;
    /// These are the pooled loops that placed the threshold, under the user's configuration.
    std::shared_ptr<const Result> placed_on;
    std::vector<std::string> warnings;
};

/// The preset is resolved on the first drive, and the labels are that one's. Throws InputError or
/// UsageError if no drive can place the threshold.
Validation validate(const std::vector<OpenedDrive>& drives, const UserConfig& user_config,
                    Job& job);

}  // namespace loopscope
