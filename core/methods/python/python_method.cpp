#include "core/methods/python/python_method.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <regex>

#include "core/base/text.h"
#include "core/methods/key_index.h"
#include "core/methods/scan_picture.h"
#include "core/methods/serialisable_method.h"
#include "core/methods/vector_distance.h"

namespace loopscope::python {
namespace {

constexpr std::size_t kMatchesACall = 128;

struct ArrayDescriptor : KeyedDescriptor {
    Array array;
    int scan = 0;

    std::size_t bytes() const override { return array.bytes.size() + sizeof(float) * key.size(); }
    friend auto members_of(ArrayDescriptor& one) { return std::tie(one.key, one.array, one.scan); }
};

const ArrayDescriptor& as_array(const Descriptor& descriptor) {
    return static_cast<const ArrayDescriptor&>(descriptor);
}

template <typename Number>
std::span<const Number> numbers_in(const Array& array) {
    return {reinterpret_cast<const Number*>(array.bytes.data()),
            array.bytes.size() / sizeof(Number)};
}

/// It is empty unless the elements are floating-point numbers.
Image as_row(const Array& array) {
    const auto row_of = [](auto numbers) -> Image {
        using Row = Eigen::Array<typename decltype(numbers)::value_type, 1, Eigen::Dynamic>;
        return Row::Map(numbers.data(), std::ssize(numbers)).template cast<float>();
    };
    return array.type.ends_with("f4")   ? row_of(numbers_in<float>(array))
           : array.type.ends_with("f8") ? row_of(numbers_in<double>(array))
                                        : Image();
}

/// "range (m)" has the unit m.
Quantity quantity_named(const std::string& title) {
    std::smatch parts;
    return title.size() < 100 && std::regex_match(title, parts, std::regex(R"((.*) \((.*)\))"))
               ? Quantity{parts[1], parts[2]}
               : Quantity{title, ""};
}

TraceImage traced(const nlohmann::json& caption, const Array& array) {
    const auto axis = [&](const char* side) {
        return Axis{quantity_named(caption[side][0]), caption[side][1], caption[side][2]};
    };
    return {.name = caption["name"],
            .help = "An image of your own method.",
            .pixels = Image::Map(numbers_in<float>(array).data(),
                                 static_cast<Eigen::Index>(array.shape[0]),
                                 static_cast<Eigen::Index>(array.shape[1])),
            .rows = axis("rows"),
            .columns = axis("columns"),
            .value = quantity_named(caption["value"])};
}

/// The first descriptor tells how long the keys are.
class LateKeyIndex : public Index {
public:
    explicit LateKeyIndex(std::filesystem::path file) : file_(std::move(file)) {}

    void add(const DescriptorPointer& descriptor) override {
        if (!first_) {
            first_ = descriptor;
            index_.emplace(static_cast<int>(as_array(*first_).key.size()));
        }
        check(as_array(*descriptor));
        index_->add(descriptor);
    }

    std::vector<Neighbour> shortlist(const Descriptor& query, int count, int among) const override {
        if (!index_) return {};
        check(as_array(query));
        return index_->shortlist(query, count, among);
    }

private:
    void check(const ArrayDescriptor& one) const {
        if (const ArrayDescriptor& first = as_array(*first_); one.key.size() != first.key.size())
            throw error_in(file_, 0,
                           fmt::format("key returned {} for scan {}, and {} for scan {}. Every key "
                                       "must have the same length.",
                                       counted(first.key.size(), "number"), first.scan,
                                       one.key.size(), one.scan));
    }

    std::filesystem::path file_;
    DescriptorPointer first_;
    std::optional<KeyIndex> index_;
};

class PythonMethod : public SerialisableMethod<ArrayDescriptor> {
public:
    PythonMethod(std::shared_ptr<Script> script, const Choices& choices)
        : script_(std::move(script)),
          choices_(choices),
          has_compare_(script_->declaration()["has_compare"]),
          has_key_(script_->declaration()["has_key"]),
          metric_(metric_named(script_->declaration()["metric"].get<std::string>())),
          header_{{"settings", choices.key}, {"values", nlohmann::json::array()}} {
        for (const Value& value : choices.values)
            std::visit([&](const auto& held) { header_["values"].push_back(held); }, value);
    }

    std::size_t batch_size() const override { return script_->declaration()["batch_size"]; }

    std::vector<DescriptorPointer> describe_each(
        std::span<const PreparedScan* const> scans) const override {
        return describe_with(scans, nullptr);
    }

    DescriptorPointer describe(const PreparedScan& scan, Trace* trace) const override {
        return describe_with(std::array{&scan}, trace).front();
    }

    std::unique_ptr<Index> make_index() const override {
        return has_key_ ? std::make_unique<LateKeyIndex>(script_->file()) : nullptr;
    }

    Comparison compare(const Descriptor& query, const Descriptor& match,
                       Trace* trace) const override {
        const double distance = has_compare_ ? ask(query, std::array{&match})(0, 0)
                                             : plain_distance(as_array(query), as_array(match));
        if (trace != nullptr) show(as_array(query).array, as_array(match).array, *trace);
        return {distance, distance};
    }

    std::vector<Comparison> compare_each(
        const Descriptor& query, std::span<const Descriptor* const> matches) const override {
        if (!has_compare_) return Method::compare_each(query, matches);
        std::vector<Comparison> comparisons;
        while (comparisons.size() < matches.size()) {
            const auto rest = matches.subspan(comparisons.size());
            const Answers answers = ask(query, rest.first(std::min(rest.size(), kMatchesACall)));
            for (const double distance : answers.col(0))
                comparisons.push_back({distance, distance});
        }
        return comparisons;
    }

    std::vector<double> rough_distances(const Descriptor& query,
                                        std::span<const Descriptor* const> matches) const override {
        return distances_of(compare_each(query, matches));
    }

    std::optional<PlanarEstimate> estimate_pose(const PairSide& query, const PairSide& match,
                                                const Comparison& /*comparison*/,
                                                Trace* /*trace*/) const override {
        if (!has_compare_) return std::nullopt;
        const Answers answer = ask(*query.descriptor, std::array{match.descriptor});
        if (std::isnan(answer(0, 3))) return std::nullopt;
        const double yaw_deg = std::remainder(answer(0, 3), 360);
        return std::isnan(answer(0, 1)) ? PlanarEstimate{{.yaw_deg = yaw_deg}, false}
                                        : PlanarEstimate{{answer(0, 1), answer(0, 2), yaw_deg}};
    }

private:
    /// Each row has a distance, x, y and a yaw in degrees. What the method does not give is NaN.
    using Answers = Eigen::Array<double, Eigen::Dynamic, 4, Eigen::RowMajor>;

    std::vector<DescriptorPointer> describe_with(std::span<const PreparedScan* const> scans,
                                                 Trace* trace) const {
        std::vector<ArrayView> clouds;
        for (const PreparedScan* scan : scans) {
            const std::span<const Point> points = scan->structure();
            clouds.push_back({"f4",
                              {points.size(), 4},
                              {reinterpret_cast<const char*>(points.data()), points.size_bytes()}});
        }
        nlohmann::json header = header_;
        header.update({{"call", "describe"}, {"wants_images", trace != nullptr}});
        Reply reply = script_->call(std::move(header), clouds, [&](std::size_t item) {
            return fmt::format("describing scan {}, which has {} after preprocessing",
                               scans[item]->number, counted(scans[item]->structure_size, "point"));
        });
        std::vector<DescriptorPointer> descriptors;
        for (std::size_t i = 0; i < scans.size(); ++i) {
            auto made = std::make_shared<ArrayDescriptor>();
            made->array = std::move(reply.arrays.at(i));
            made->scan = scans[i]->number;
            if (has_key_) {
                const auto key = numbers_in<float>(reply.arrays.at(scans.size() + i));
                made->key.assign(key.begin(), key.end());
            }
            descriptors.push_back(std::move(made));
        }
        if (trace != nullptr) add_images(*scans.front(), reply, *trace);
        return descriptors;
    }

    void add_images(const PreparedScan& scan, const Reply& reply, Trace& trace) const {
        const nlohmann::json& captions = reply.header["images"];
        std::vector<std::string> names;
        for (const Array& pixels : std::span(reply.arrays).last(captions.size())) {
            trace.images.push_back(traced(captions[names.size()], pixels));
            names.push_back(trace.images.back().name);
        }
        TraceImage picture =
            picture_from_above(scan.structure(), choices_.picture_m, choices_.sensor_height_m);
        picture.help = "The points that your method is given, from above.";
        if (std::ranges::count(names, picture.name) == 0)
            trace.images.push_back(std::move(picture));

        // The window shows a pair's images side by side.
        const std::lock_guard lock(image_names_mutex_);
        if (image_names_.value_or(names) != names)
            throw error_in(script_->file(), 0,
                           fmt::format("one scan has the images [{}], and another has [{}]. Every "
                                       "scan must have the same ones.",
                                       join(*image_names_), join(names)));
        image_names_ = names;
    }

    double plain_distance(const ArrayDescriptor& query, const ArrayDescriptor& match) const {
        if (query.array.shape != match.array.shape)
            throw error_in(
                script_->file(), 0,
                fmt::format("describe returned the shape ({}) for scan {}, and ({}) for "
                            "scan {}. Return one shape for all scans, or define compare.",
                            fmt::join(match.array.shape, ", "), match.scan,
                            fmt::join(query.array.shape, ", "), query.scan));
        return vector_distance(metric_, numbers_in<float>(query.array),
                               numbers_in<float>(match.array));
    }

    Answers ask(const Descriptor& query, std::span<const Descriptor* const> matches) const {
        std::vector<ArrayView> arrays;
        const auto add = [&](const Array& one) {
            arrays.push_back({one.type, one.shape, one.bytes});
        };
        add(as_array(query).array);
        for (const Descriptor* match : matches) add(as_array(*match).array);
        nlohmann::json header = header_;
        header["call"] = "compare";
        const Reply reply = script_->call(std::move(header), arrays, [&](std::size_t item) {
            return fmt::format("comparing scan {} with scan {}", as_array(query).scan,
                               as_array(*matches[item]).scan);
        });
        return Answers::Map(numbers_in<double>(reply.arrays.at(0)).data(), std::ssize(matches), 4);
    }

    /// A descriptor with more dimensions is among the images.
    static void show(const Array& query, const Array& match, Trace& trace) {
        const Image query_row = as_row(query);
        const Image match_row = as_row(match);
        if (std::ranges::count_if(query.shape, [](std::size_t side) { return side > 1; }) != 1 ||
            query_row.size() == 0 || query_row.size() != match_row.size())
            return;
        trace.curves.push_back(pair_curve({.name = "Descriptors",
                                           .help = "What your method returned for the two scans.",
                                           .x_quantity = {"element", ""},
                                           .y_quantity = {"value", ""}},
                                          query_row, match_row));
    }

    std::shared_ptr<Script> script_;
    Choices choices_;
    bool has_compare_;
    bool has_key_;
    VectorMetric metric_;
    nlohmann::json header_;
    mutable std::mutex image_names_mutex_;
    mutable std::optional<std::vector<std::string>> image_names_;
};

}  // namespace

std::unique_ptr<Method> make_python_method(std::shared_ptr<Script> script, const Choices& choices) {
    return std::make_unique<PythonMethod>(std::move(script), choices);
}

}  // namespace loopscope::python
