#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cstdlib>
#include <string_view>
#include <vector>

#include "tests/support/real_data.h"

namespace {

/// Google Benchmark renamed this member in version 1.8.
template <typename Run>
std::string failure_of(const Run& run) {
    if constexpr (requires { run.skip_message; }) {
        return run.skip_message;
    } else {
        return run.error_message;
    }
}

/// Prints one table at the end, with each time as a multiple of the yardstick's. Of several
/// repetitions the fastest counts, since other work on the machine can only add time.
class RatioTable : public benchmark::BenchmarkReporter {
public:
    bool ReportContext(const Context& /*context*/) override { return true; }

    void ReportRuns(const std::vector<Run>& runs) override {
        for (const Run& run : runs) {
            const std::string failure = failure_of(run);
            if (!failure.empty())
                fmt::print(stderr, "{}: {}\n", run.run_name.function_name, failure);
            if (run.run_type != Run::RT_Iteration || !failure.empty()) continue;
            const std::string& name = run.run_name.function_name;
            auto row = std::ranges::find(rows_, name, &Row::name);
            const auto counter = [&](const char* key) {
                return run.counters.contains(key) ? run.counters.at(key).value : 0;
            };
            if (row == rows_.end())
                row =
                    rows_.insert(row, {name, HUGE_VAL, counter("target_V"), counter("target_ms")});
            row->peak_mb = std::max(row->peak_mb, counter("peak_MB"));
            row->target_mb = counter("target_MB");
            row->time_ms = std::min(row->time_ms, 1000 * run.real_accumulated_time /
                                                      static_cast<double>(run.iterations));
        }
    }

    void Finalize() override {
        const auto yardstick = std::ranges::find(rows_, "yardstick", &Row::name);
        fmt::print("| Work | ms | V | Target | Holds |\n|---|---|---|---|---|\n");
        for (const Row& row : rows_) {
            if (row.target_mb > 0)
                fmt::print("| {}, peak memory | {:.0f} MB | | {} MB | {} |\n", row.name,
                           row.peak_mb, row.target_mb, row.peak_mb <= row.target_mb ? "yes" : "no");
            fmt::print("| {} | {:.3g} |", row.name, row.time_ms);
            if (row.target_ms > 0) {
                fmt::print(" | {:.3g} ms | {} |\n", row.target_ms,
                           row.time_ms <= row.target_ms ? "yes" : "no");
                continue;
            }
            if (yardstick == rows_.end() || row.target_v == 0) {
                fmt::print(" | | |\n");
                continue;
            }
            const double ratio = row.time_ms / yardstick->time_ms;
            fmt::print(" {:.2g} | {} V | {} |\n", ratio, row.target_v,
                       ratio <= row.target_v ? "yes" : "no");
        }
    }

private:
    struct Row {
        std::string name;
        double time_ms;
        double target_v;
        double target_ms;
        double peak_mb = 0;
        double target_mb = 0;
    };

    std::vector<Row> rows_;
};

/// Keeps Highway and oneDNN from using AVX-512. FFTW does not use it in Debian's build.
void cap_at_avx2() {
    hwy::DisableTargets(HWY_AVX2 - 1);  // The lower bits are the wider instruction sets.
    setenv("DNNL_MAX_CPU_ISA", "AVX2", 1);
}

}  // namespace

int main(int argc, char** argv) {
    const std::vector<std::string_view> given(argv, argv + argc);
    const bool wants_table = std::ranges::none_of(given, [](std::string_view argument) {
        return argument.starts_with("--benchmark_format=") && !argument.ends_with("=console");
    });
    if (std::ranges::count(given, "--avx2") > 0) cap_at_avx2();
    argc = static_cast<int>(std::remove(argv, argv + argc, std::string_view("--avx2")) - argv);
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
    if (!std::filesystem::exists(loopscope::test::real_data("kitti-scans/08"))) {
        fmt::print(
            stderr,
            "The benchmarks need kitti-scans/08/000720.bin and 001500.bin under LOOPSCOPE_DATA.\n");
        return 1;
    }
    RatioTable table;
    benchmark::RunSpecifiedBenchmarks(wants_table ? &table : nullptr);
}
