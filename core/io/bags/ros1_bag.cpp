
#include "core/base/byte_reader.h"
#include "core/base/limits.h"
#include "core/io/bags/chunked_bag.h"

namespace loopscope {
namespace {

enum Operation : std::uint8_t {
    kMessageData = 2,
    kFileHeader = 3,
    kIndex = 4,
    kChunkData = 5,
    kConnection = 7
};

/// A run of name=value fields with binary values.
class Fields {
public:
    Fields(std::string bytes, const std::filesystem::path& file)
        : bytes_(std::move(bytes)), file_(file) {}

    ByteReader operator[](std::string_view name) const {
        for (ByteReader reader(bytes_, file_);;) {
            const std::string_view field = reader.counted();
            if (field.starts_with(name) && field.substr(name.size()).starts_with('='))
                return {field.substr(name.size() + 1), file_};
        }
    }

    std::string text(std::string_view name) const {
        ByteReader value = (*this)[name];
        return std::string(value.take(value.left()));
    }

private:
    std::string bytes_;
    const std::filesystem::path& file_;
};

std::int64_t read_time(ByteReader& reader) {
    const std::int64_t seconds = reader.number<std::uint32_t>();
    return seconds * 1'000'000'000 + reader.number<std::uint32_t>();
}

class Ros1Bag : public ChunkedBag {
public:
    Ros1Bag(const std::filesystem::path& path, Job& job) : ChunkedBag(path) {
        build_index(std::string_view("#ROSBAG V2.0\n").size(), job);
    }

    std::string read(const MessagePlace& place, std::size_t most) const override {
        const Record record = record_at(place.chunk, place.offset);
        return bytes_of(place.chunk, record.data_at, std::min(most, record.data_bytes));
    }

private:
    struct Record {
        Fields header;
        std::uint64_t data_at;
        std::uint64_t data_bytes;

        std::uint8_t operation() const { return header["op"].number<std::uint8_t>(); }
    };

    Record record_at(std::size_t chunk, std::uint64_t offset) const {
        const auto length_at = [&](std::uint64_t at) -> std::uint64_t {
            return ByteReader(bytes_of(chunk, at, 4), file_.path()).number<std::uint32_t>();
        };
        const std::uint64_t header_bytes = length_at(offset);
        return {{bytes_of(chunk, offset + 4, std::min<std::uint64_t>(header_bytes, kLongestLine)),
                 file_.path()},
                offset + 8 + header_bytes,
                length_at(offset + 4 + header_bytes)};
    }

    std::uint64_t take_chunk_record(std::size_t chunk, std::uint64_t offset,
                                    std::vector<Entry>& entries) override {
        Record record = record_at(chunk, offset);
        // Early writers declared the size that the entries of an index had in memory.
        constexpr std::uint64_t kEntryBytes = 12;
        if (record.operation() == kIndex)
            record.data_bytes = std::min(
                record.data_bytes, kEntryBytes * record.header["count"].number<std::uint32_t>());
        require_bytes(chunk, record.data_at, record.data_bytes);
        const auto connection = [&] { return record.header["conn"].number<std::uint32_t>(); };
        if (record.operation() == kMessageData) {
            ByteReader time = record.header["time"];
            entries.push_back({connection(), read_time(time), offset});
        } else if (record.operation() == kConnection) {
            const Fields data(bytes_of(chunk, record.data_at, record.data_bytes), file_.path());
            channels.try_emplace(connection(), record.header.text("topic"), data.text("type"));
        } else if (record.operation() == kIndex && chunk == 0 && chunks_.size() > 1) {
            const std::string index = bytes_of(chunk, record.data_at, record.data_bytes);
            for (ByteReader reader(index, file_.path()); reader.left() > 0;)
                chunks_.back().entries.push_back(
                    {connection(), read_time(reader), reader.number<std::uint32_t>()});
        }
        return record.data_at + record.data_bytes;
    }

    std::uint64_t take_top_record(std::uint64_t offset) override {
        const Record record = record_at(0, offset);
        if (record.operation() == kFileHeader) {
            const auto summary_at = record.header["index_pos"].number<std::uint64_t>();
            is_complete_ = summary_at != 0 && summary_at < file_.size();
        }
        if (record.operation() != kChunkData)
            return take_chunk_record(0, offset, chunks_[0].entries);
        return add_chunk({record.data_at, record.data_bytes,
                          record.header["size"].number<std::uint32_t>(),
                          compression_named(record.header.text("compression"), file_.path())});
    }
};

}  // namespace

std::unique_ptr<BagFile> open_ros1_bag(const std::filesystem::path& file, Job& job) {
    return std::make_unique<Ros1Bag>(file, job);
}

}  // namespace loopscope
