#pragma once

#include <string>
#include <vector>

#include "core/methods/trace.h"

namespace loopscope {

/// Text that stays text, in an element or in a quoted attribute.
std::string html_text(std::string_view text);

/// A table of plain text, whose first row is its heading unless that is empty.
std::string html_table(const std::vector<std::vector<std::string>>& rows);

/// The image within the page itself, over its caption.
std::string html_figure(const TraceImage& image, std::pair<float, float> range,
                        std::string_view caption);

}  // namespace loopscope
