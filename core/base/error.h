#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace loopscope {

/// Something is wrong with the user's data. The message names the file, the place and a likely fix.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;

    InputError(const std::filesystem::path& file, const std::string& problem)
        : std::runtime_error(file.string() + ": " + problem) {}

    InputError(const std::filesystem::path& file, std::size_t line, const std::string& problem)
        : InputError(file.string() + ", line " + std::to_string(line), problem) {}
};

/// A user's own method failed. It is no InputError, since it must end a run and not skip a scan.
class MethodError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The user asked for something that does not exist or is out of range.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Unwinds a job that was cancelled.
class Cancelled : public std::exception {
public:
    const char* what() const noexcept override { return "cancelled"; }
};

}  // namespace loopscope
