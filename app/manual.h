#pragma once

#include <string>

namespace CLI {
class App;
}

namespace loopscope {

// Both are made from the declarations of a program's options, so they cannot fall behind.

std::string man_page(const CLI::App& app);
std::string bash_completion(const CLI::App& app);

}  // namespace loopscope
