#pragma once

#include <fmt/format.h>

#include <QFile>
#include <QString>
#include <filesystem>

namespace loopscope::ui {

inline QString qt(std::string_view text) {
    return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

/// fmt::format to a QString; unlike Qt's own formatting it does not depend on the locale.
template <typename... Values>
QString qformat(fmt::format_string<Values...> pattern, Values&&... values) {
    return qt(fmt::format(pattern, std::forward<Values>(values)...));
}

inline std::filesystem::path to_path(const QString& name) {
    return QFile::encodeName(name).toStdString();
}

/// Qt would read any markup in a tooltip. This keeps the text as text, and lets it wrap.
inline QString plain_tooltip(const QString& text) {
    return "<p>" + text.toHtmlEscaped().replace('\n', "<br>") + "</p>";
}

/// In buttons and menus a lone & would mark a shortcut.
inline QString plain_caption(QString text) {
    return text.replace('&', "&&");
}

}  // namespace loopscope::ui
