#include "core/study/storage/remarks_json.hpp"

#include "core/support/typed_value.hpp"

namespace ipmscope {

Json jsonOfNotices(const std::vector<Notice>& notices) {
    Json list = Json::array();
    for (const Notice& notice : notices)
        list.push_back(
            {{"kind", wordOf(notice.kind)}, {"sentence", notice.sentence}, {"values", jsonOf(notice.values)}});
    return list;
}

Json jsonOfDoubts(const std::vector<Doubt>& doubts) {
    Json list = Json::array();
    for (const Doubt& doubt : doubts)
        list.push_back(
            {{"kind", wordOf(doubt.kind)}, {"sentence", doubt.sentence}, {"remedy", jsonOf(doubt.remedy)}});
    return list;
}

std::vector<Notice> noticesOf(const Json& list) {
    std::vector<Notice> notices;
    for (const Json& notice : list) {
        if (notice.is_string()) {
            notices.push_back({Notice::Kind::Other, notice.get<std::string>()});
        } else {
            notices.push_back({choiceNamed<Notice::Kind>(notice.value("kind", "")).value_or(Notice::Kind::Other),
                               notice.at("sentence").get<std::string>(), optionsOf(notice.at("values"))});
        }
    }
    return notices;
}

std::vector<Doubt> doubtsOf(const Json& list) {
    std::vector<Doubt> doubts;
    for (const Json& doubt : list)
        doubts.push_back(Doubt::stored(choiceNamed<Doubt::Kind>(doubt.value("kind", "")),
                                       doubt.at("sentence").get<std::string>(), optionsOf(doubt.at("remedy"))));
    return doubts;
}

Json jsonOfRemedies(const std::vector<Remedy>& remedies) {
    Json list = Json::array();
    for (const Remedy& remedy : remedies) {
        Json& entry = list.emplace_back(Json{{"doubt", wordOf(remedy.doubt)},
                                             {"options", jsonOf(remedy.options)},
                                             {"outcome", wordOf(remedy.outcome)},
                                             {"kept", remedy.outcome == Remedy::Outcome::Kept},
                                             {"reason", remedy.reason},
                                             {"sentence", remedy.sentence()}});
        if (const auto& [name, before, after] = remedy.measure; !name.empty())
            entry.update({{"measure", name}, {"before", before}, {"after", after}});
    }
    return list;
}

std::vector<Remedy> remediesIn(const Json& remarks) {
    std::vector<Remedy> remedies;
    for (const Json& entry : remarks.value("remedies", Json::array())) {
        // JSON has no infinity.
        const auto number = [&](const char* name) {
            return entry.contains(name) && entry.at(name).is_number() ? entry.at(name).get<double>() : 0;
        };
        remedies.push_back(
            {choiceNamed<Doubt::Kind>(entry.value("doubt", "")).value_or(Doubt::Kind::Other),
             optionsOf(entry.at("options")),
             choiceNamed<Remedy::Outcome>(entry.value("outcome", "")).value_or(Remedy::Outcome::NotTried),
             entry.at("reason").get<std::string>(),
             {entry.value("measure", ""), number("before"), number("after")}});
    }
    return remedies;
}

}  // namespace ipmscope
