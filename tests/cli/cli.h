#pragma once

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "tests/support/process.h"

namespace loopscope::test {

using Json = nlohmann::json;
using Words = std::vector<std::string>;

inline Finished cli(Words arguments) {
    arguments.insert(arguments.begin(), built("loopscope-cli"));
    return run_program(arguments);
}

inline Json cli_json(Words arguments) {
    arguments.emplace_back("--json");
    const Finished finished = cli(arguments);
    EXPECT_EQ(finished.exit_code, 0) << finished.err;
    return Json::parse(finished.out);
}

}  // namespace loopscope::test
