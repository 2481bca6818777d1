#include "core/methods/score.h"

#include <fmt/format.h>

namespace loopscope {

std::string_view score_name(Score score) {
    return score == Score::raw ? "raw" : "relative";
}

std::string_view score_noun(Score score) {
    return score == Score::raw ? "distance" : "relative score";
}

std::string Threshold::text() const {
    return fmt::format("{}{}", value, score == Score::raw ? "" : " on the relative score");
}

}  // namespace loopscope
