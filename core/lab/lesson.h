#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/lab/claim.h"

namespace loopscope::lab {

struct Step {
    std::string title;
    std::string text;  // Markdown
    State start;
    ParameterValues tried;      // what the reader is asked to change
    std::vector<Claim> claims;  // about the lab after that

    State end() const;
};

struct Lesson {
    std::string title;
    std::vector<Step> steps;
};

/// docs/learn.md gives the format. `file` names the text in messages. Throws InputError.
Lesson parse_lesson(std::string_view text, const std::filesystem::path& file);

/// The lab's figures before and after the reader's change.
struct Played {
    Figures before;
    Figures after;
};

Played play(Lab& lab, const Step& step, Job& job);

}  // namespace loopscope::lab
