using System.Text.Json.Nodes;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market;
using Json.Schema;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;
using static CrrScheduler.Files.Tests.Calendars.EditedCalendar;

namespace CrrScheduler.Files.Tests.Calendars;

public class CalendarSchemaTests
{
    private const string Stranger = "zz";

    private static readonly JsonNode Written = JsonNode.Parse(CalendarSchema.Write())!;
    private static readonly JsonSchema Schema = JsonSchema.FromText(CalendarSchema.Write());

    private static readonly EditedCalendar Everything = new(
        Shipped("three-tiers.yaml").Text
            + """
            roles: { legal: ana }
            exceptions: { 2027-03: { fnm-v2: { when: 2027-02-01, at: "07:00" } } }
            rules: { capacity: { monthly: 90% }, outages: { min-days: 5 } }
            """
    );

    public static TheoryData<string> ShippedCalendars =>
        [.. Directory.GetFiles(ShippedFolder, "*.yaml").Select(path => Path.GetFileName(path))];

    [Fact]
    public void TheShippedSchemaIsUpToDate() =>
        Assert.True(
            Shipped("calendar.schema.json").Text.ReplaceLineEndings("\n") == CalendarSchema.Write(),
            "Run: crr calendar schema > calendars/calendar.schema.json"
        );

    [Fact]
    public void TheSchemaIsOneOfItsDraft() => Assert.True(MetaSchemas.Draft7.Evaluate(Written).IsValid);

    [Theory]
    [MemberData(nameof(ShippedCalendars))]
    public void AShippedCalendarIsValidAndIsRead(string name)
    {
        Assert.True(IsValid(AsJson(Shipped(name))));
        Assert.NotEmpty(Shipped(name).Read().Plan(ProcessId.Monthly(2027, 3)));
    }

    /// <summary>The reader lists a map's keys when it meets one that it does not know.</summary>
    [Theory]
    [InlineData("", "")]
    [InlineData("on-peak", "properties/on-peak")]
    [InlineData("business-days", "properties/business-days")]
    [InlineData("business-days/observed", "definitions/observed")]
    [InlineData("times", "properties/times")]
    [InlineData("monthly/fnm-v2", "definitions/step")]
    [InlineData("monthly/forecast-load-window", "definitions/window")]
    [InlineData("monthly/tier-3-window", "definitions/window-with-share")]
    [InlineData("monthly/model-sign-off", "definitions/task")]
    [InlineData("monthly/collateral-reminder", "definitions/notice")]
    [InlineData("monthly/outage-plans", "definitions/wait-for")]
    [InlineData("rules", "properties/rules")]
    [InlineData("rules/capacity", "properties/rules/properties/capacity")]
    public void TheSchemaAndTheReaderKnowTheSameKeys(string inFile, string inSchema)
    {
        var file = AsJson(Everything);
        At(file, inFile)[Stranger] = "1";

        var cause = Assert.Single(new EditedCalendar(file.ToJsonString()).Faults()).Cause;
        Assert.Equal(
            cause.Split("expected one of: ")[1].Split(", ").Order(),
            At(Written, inSchema)["properties"]!.AsObject().Select(key => key.Key).Order()
        );
        Assert.False(IsValid(file));
    }

    /// <param name="value">In JSON, or null to leave the key out.</param>
    [Theory]
    [InlineData("", "roles", null, true)]
    [InlineData("", "exceptions", "null", true)]
    [InlineData("", "annual", "null", true)]
    [InlineData("on-peak", "holidays", null, true)]
    [InlineData("monthly/tier-1-window", "share", "0.5", true)]
    [InlineData("monthly/tier-1-window", "share", "\"1/3\"", true)]
    [InlineData("monthly/eligibility", "needs", "\"forecast-load-window\"", true)]
    [InlineData("monthly/model-sign-off", "public", "true", true)]
    [InlineData("", "weekend-peak", """{"days": ["Sunday", "holidays"], "hours": "HE7 to HE22"}""", true)]
    [InlineData(
        "",
        "times-of-use-from",
        """{"2029": {"midday-peak": {"days": "Monday", "hours": "HE12"}, "weekend-peak": "none"}}""",
        true
    )]
    [InlineData("", "weekend-peak", """{"days": "Sunday"}""", false)]
    [InlineData("", "times-of-use-from", """{"2029": {"on-peak": "none"}}""", false)]
    [InlineData("", "times-of-use-from", """{"soon": {"midday-peak": "none"}}""", false)]
    [InlineData("", "format", "2", false)]
    [InlineData("", "zone", null, false)]
    [InlineData("", "monthly", null, false)]
    [InlineData("times", "steps-due", null, false)]
    [InlineData("times", "steps-due", "\"8am\"", false)]
    [InlineData("monthly/fnm-v2", "when", null, false)]
    [InlineData("monthly/tier-1-window", "share", "\"half\"", false)]
    [InlineData("monthly/outage-plans", "wait-for", "\"coffee\"", false)]
    [InlineData("monthly/model-sign-off", "task", null, false)]
    [InlineData("monthly/model-sign-off", "public", "\"maybe\"", false)]
    [InlineData("exceptions", "2027-13", "{}", false)]
    [InlineData("rules/outages", "min-days", "1.5", false)]
    public void TheSchemaAndTheReaderGiveTheSameVerdict(string map, string key, string? value, bool isValid)
    {
        var file = AsJson(Everything);
        if (value is null)
            At(file, map).Remove(key);
        else
            At(file, map)[key] = JsonNode.Parse(value);

        var refusal = Record.Exception(() =>
            new EditedCalendar(file.ToJsonString().Replace(":null", ": ", StringComparison.Ordinal)).Read()
        );
        Assert.Equal((isValid, isValid ? null : typeof(BadInputException)), (IsValid(file), refusal?.GetType()));
    }

    private static bool IsValid(JsonNode file) => Schema.Evaluate(file).IsValid;

    private static JsonObject At(JsonNode root, string path) =>
        path.Split('/', StringSplitOptions.RemoveEmptyEntries).Aggregate(root, (node, key) => node[key]!).AsObject();

    private static JsonNode AsJson(EditedCalendar calendar)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(calendar.Text));
        return AsJson(yaml.Documents[0].RootNode)!;
    }

    /// <summary>As an editor reads it, by YAML 1.2.</summary>
    private static JsonNode? AsJson(YamlNode node) =>
        node switch
        {
            YamlMappingNode map => new JsonObject(
                map.Select(entry => KeyValuePair.Create(entry.Key.ToString(), AsJson(entry.Value)))
            ),
            YamlSequenceNode list => new JsonArray([.. list.Select(AsJson)]),
            YamlScalarNode { Style: ScalarStyle.Plain, Value: null or "" } => null,
            YamlScalarNode { Style: ScalarStyle.Plain, Value: var text }
                when text is "true" or "false" || text!.All(letter => letter is '.' or (>= '0' and <= '9')) =>
                JsonNode.Parse(text),
            _ => node.ToString(),
        };
}
