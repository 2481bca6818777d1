#pragma once

#include <sys/types.h>

#include <chrono>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <span>
#include <string>
#include <vector>

#include "core/base/error.h"

namespace loopscope::python {

/// A NumPy array in C order. `Bytes` owns its elements, or points to them.
template <typename Bytes>
struct ArrayOf {
    std::string type;  // This is NumPy's code, such as "<f4".
    std::vector<std::size_t> shape;
    Bytes bytes;

    friend auto members_of(ArrayOf& one) { return std::tie(one.type, one.shape, one.bytes); }
};

using Array = ArrayOf<std::vector<char>>;
using ArrayView = ArrayOf<std::span<const char>>;

struct Reply {
    nlohmann::json header;
    std::vector<Array> arrays;
};

/// Names the place as InputError does. `line` is 0 where it is not known.
MethodError error_in(const std::filesystem::path& file, std::size_t line,
                     const std::string& problem);

/// One process of the user's Python, which runs python/loopscope/_worker.py. What it prints goes to
/// standard error.
class Interpreter {
public:
    /// `file` is the method that messages name. Throws MethodError if the program cannot start.
    Interpreter(std::string program, std::filesystem::path file);
    ~Interpreter();
    Interpreter(const Interpreter&) = delete;
    Interpreter& operator=(const Interpreter&) = delete;

    /// Throws MethodError if the process dies, or is silent for `timeout_s`. Throws Cancelled once
    /// this thread's job is.
    Reply call(nlohmann::json header, std::span<const ArrayView> arrays, double timeout_s);

    /// The last call ended with a whole reply, so the process can take another.
    bool is_ready() const { return is_ready_; }

private:
    using Clock = std::chrono::steady_clock;

    void send(std::span<const char> bytes);
    void receive(std::span<char> bytes);
    void wait_until(short event);
    void renew_deadline();
    int end();
    std::size_t last_line() const;
    [[noreturn]] void report_death();
    [[noreturn]] void report_hang();

    std::string program_;
    std::filesystem::path file_;
    pid_t id_ = 0;
    int socket_ = -1;
    int traceback_ = -1;  // Python writes here where it was when a signal ended it.
    bool is_ready_ = false;
    bool has_answered_ = false;
    bool is_interrupted_ = false;
    double timeout_s_ = 0;
    Clock::time_point deadline_;
};

}  // namespace loopscope::python
