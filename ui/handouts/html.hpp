#pragma once

#include <QImage>
#include <QString>
#include <optional>

#include "core/study/study.hpp"
#include "ui/plots/drawing.hpp"

/// The parts of a page that needs nothing outside itself. All texts are plain, and are escaped here.
namespace ipmscope::html {

QString escaped(const std::string& text);
QString paragraph(const std::string& text, const char* style = "");
/// The first row holds the headings. Columns without entries are left out.
QString table(const std::vector<std::vector<std::string>>& cells);
QString dataUrl(const QImage& picture);

/// Inline SVG, drawn once for a desk and once for a phone. Empty without a drawing.
QString figure(const std::optional<Drawing>& drawing, const std::string& caption);
/// As an embedded PNG, for images.
QString picture(const std::optional<Drawing>& drawing, const std::string& caption);
/// The totals of the visible runs, with the warnings that go with them.
QString comparison(const Study& study);

/// `body` is HTML.
std::string page(const std::string& title, const QString& body);

}  // namespace ipmscope::html
