#include <map>

#include "core/base/byte_reader.h"
#include "core/io/bags/chunked_bag.h"

namespace loopscope {
namespace {

enum Opcode : std::uint8_t {
    kFooter = 2,
    kSchema = 3,
    kChannel = 4,
    kMessage = 5,
    kChunk = 6,
    kMessageIndex = 7
};

constexpr std::string_view kMagic = "\x89MCAP0\r\n";
constexpr std::uint64_t kRecordHeadBytes = 9;
constexpr std::uint64_t kMessageHeadBytes = 22;
constexpr std::uint64_t kLongestChunkHeadBytes = 128;

class Mcap : public ChunkedBag {
public:
    Mcap(const std::filesystem::path& path, Job& job) : ChunkedBag(path) {
        is_complete_ = file_.size() > kMagic.size() &&
                       file_.read(file_.size() - kMagic.size(), kMagic.size()) == kMagic;
        build_index(kMagic.size(), job);
    }

    std::string read(const MessagePlace& place, std::size_t most) const override {
        const Record record = record_at(place.chunk, place.offset);
        if (record.opcode != kMessage || record.bytes < kMessageHeadBytes)
            throw ByteReader({}, file_.path()).damaged();
        return bytes_of(place.chunk, record.body_at + kMessageHeadBytes,
                        std::min(most, record.bytes - kMessageHeadBytes));
    }

private:
    struct Record {
        std::uint8_t opcode;
        std::uint64_t bytes;
        std::uint64_t body_at;
    };

    Record record_at(std::size_t chunk, std::uint64_t offset) const {
        const std::string head = bytes_of(chunk, offset, kRecordHeadBytes);
        ByteReader reader(head, file_.path());
        const Record record{reader.number<std::uint8_t>(), reader.number<std::uint64_t>(),
                            offset + kRecordHeadBytes};
        if (record.opcode == 0) throw reader.damaged();  // room that the writer never filled
        return record;
    }

    void take_declaration(std::uint8_t opcode, ByteReader& body) {
        const auto id = body.number<std::uint16_t>();
        if (opcode == kSchema) {
            types_[id] = body.counted();
            return;
        }
        const std::string& type = types_[body.number<std::uint16_t>()];
        const std::string topic(body.counted());
        const std::string_view encoding = body.counted();
        channels.try_emplace(id, topic, type,
                             encoding == "ros1"  ? Encoding::ros1
                             : encoding == "cdr" ? Encoding::cdr
                                                 : Encoding::other);
    }

    void take_index(ByteReader& body) {
        const auto channel = body.number<std::uint16_t>();
        for (ByteReader index(body.counted(), file_.path()); index.left() > 0;)
            chunks_.back().entries.push_back({channel, bounded_stamp(index.number<std::uint64_t>()),
                                              index.number<std::uint64_t>()});
    }

    std::uint64_t take_chunk_record(std::size_t chunk, std::uint64_t offset,
                                    std::vector<Entry>& entries) override {
        const Record record = record_at(chunk, offset);
        require_bytes(chunk, record.body_at, record.bytes);
        const bool is_index = record.opcode == kMessageIndex && chunk == 0 && chunks_.size() > 1;
        const bool is_declaration = record.opcode == kSchema || record.opcode == kChannel;
        const std::string bytes = bytes_of(
            chunk, record.body_at,
            is_index || is_declaration ? record.bytes : std::min(record.bytes, kMessageHeadBytes));
        ByteReader body(bytes, file_.path());
        if (is_index) take_index(body);
        if (is_declaration) take_declaration(record.opcode, body);
        if (record.opcode == kMessage) {
            const auto channel = body.number<std::uint16_t>();
            body.take(4);  // the sequence number
            entries.push_back({channel, bounded_stamp(body.number<std::uint64_t>()), offset});
        }
        return record.body_at + record.bytes;
    }

    std::uint64_t take_top_record(std::uint64_t offset) override {
        const Record record = record_at(0, offset);
        if (record.opcode == kFooter) return file_.size();
        if (record.opcode != kChunk) return take_chunk_record(0, offset, chunks_[0].entries);
        const std::string head = file_.read(record.body_at, kLongestChunkHeadBytes);
        ByteReader body(head, file_.path());
        body.take(16);  // the first and the last time
        Chunk chunk{.raw_bytes = body.number<std::uint64_t>()};
        chunk.crc = body.number<std::uint32_t>();
        chunk.compression = compression_named(body.counted(), file_.path());
        chunk.stored_bytes = body.number<std::uint64_t>();
        chunk.offset = record.body_at + body.offset();
        const std::uint64_t end = add_chunk(std::move(chunk));
        // Later versions of the format may add fields to a record.
        return record.bytes <= file_.size() - record.body_at
                   ? std::max(end, record.body_at + record.bytes)
                   : end;
    }

    std::map<std::uint16_t, std::string> types_;
};

}  // namespace

std::unique_ptr<BagFile> open_mcap(const std::filesystem::path& file, Job& job) {
    return std::make_unique<Mcap>(file, job);
}

}  // namespace loopscope
