#pragma once

#include <array>

#include "core/study/result.h"

namespace loopscope {

/// The map spacings of the thinning experiment, each of which is a named protocol.
inline constexpr std::array kThinningSpacingsM = {10, 20, 50, 100};

/// Each method once, under the preset and shared parameters of `base`.
std::vector<UserConfig> every_method_under(const UserConfig& base);

/// The contender with its protocol replaced by that of `judge`, so that all are judged alike.
UserConfig under_protocol_of(const UserConfig& judge, UserConfig contender);

/// `current` changed to run as the contender does. Its values for other methods are kept.
UserConfig switched_to(const UserConfig& contender, const UserConfig& current);

/// The contender under the experiment's protocol for one spacing.
UserConfig under_thinning(int spacing_m, const UserConfig& contender);

/// Without its protocol, and without parameters of other methods: all that sets a contender apart.
UserConfig as_contender(UserConfig user_config);

UserConfig unnamed(UserConfig contender);

/// The method, with whatever departs from the default preset.
std::string label_of(const UserConfig& contender);

/// The revisits whose nearest true place lies in one span of some measure.
struct RecallBin {
    double from = 0;
    double to = 0;
    int revisits = 0;
    int found = 0;
};

std::vector<RecallBin> recall_by_heading(const Result& result, Threshold threshold);
std::vector<RecallBin> recall_by_offset(const Result& result, Threshold threshold);

/// The queries that are true loops in `finder` but not in `other`. Both are of one protocol.
std::vector<int> found_only_by(const Result& finder, const Result& other);

}  // namespace loopscope
