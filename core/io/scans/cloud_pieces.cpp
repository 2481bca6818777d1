#include "core/io/scans/cloud_pieces.h"

#include <algorithm>

#include "core/io/scans/scan_format.h"

namespace loopscope {
namespace {

void read_binary_pieces(const ByteFile& source, const CloudRecords& records, const ScanFile& file,
                        const PieceSink& sink) {
    const std::size_t record_bytes = std::max<std::size_t>(records.layout.bytes, 1);
    const std::size_t held = (source.size() - records.first_byte) / record_bytes;
    if (held < records.points) throw cut_off(file.path, records.points, held);
    const std::size_t step = kPieceBytes / record_bytes + 1;
    for (std::size_t first = 0; first < records.points; first += step) {
        const std::size_t count = std::min(step, records.points - first);
        const std::string bytes =
            source.read(records.first_byte + first * record_bytes, count * record_bytes);
        if (!sink(decode_points(bytes, count, records.layout, file),
                  static_cast<double>(first + count) / static_cast<double>(records.points)))
            return;
    }
}

void read_text_pieces(const ByteFile& source, const CloudRecords& records, const ScanFile& file,
                      const PieceSink& sink) {
    std::size_t lines = records.lines_before.value_or(0);
    std::size_t points = 0;
    for (std::uint64_t byte = records.first_byte; byte < source.size();) {
        std::string text = source.read(byte, kPieceBytes);
        if (const std::size_t end = text.rfind('\n');
            end != std::string::npos && byte + text.size() < source.size())
            text.resize(end + 1);
        Cloud piece = parse_points(text, lines, 0, false, records.layout, file);
        byte += text.size();
        lines += std::ranges::count(text, '\n');
        points += piece.size();
        if (!sink(std::move(piece), static_cast<double>(byte) / static_cast<double>(source.size())))
            return;
    }
    if (points < records.points) throw cut_off(file.path, records.points, points);
}

}  // namespace

void read_cloud_pieces(const ScanFile& file, std::string_view format, const PieceSink& sink) {
    if (format == "las") return read_las_pieces(file, sink);
    const ByteFile source(file.path);
    const std::optional<CloudRecords> records = format == "pcd"   ? records_of_pcd(source)
                                                : format == "ply" ? records_of_ply(source)
                                                                  : std::nullopt;
    if (!records) {
        sink(find_scan_format(format)->read(file), 1);
    } else if (records->lines_before) {
        read_text_pieces(source, *records, file, sink);
    } else {
        read_binary_pieces(source, *records, file, sink);
    }
}

}  // namespace loopscope
