#pragma once

#include <string_view>

namespace loopscope::python {

// These Python files are compiled in, so the user's interpreter needs nothing of Loopscope's.
extern const std::string_view kApiSource;
extern const std::string_view kWorkerSource;
extern const std::string_view kTemplateSource;

}  // namespace loopscope::python
