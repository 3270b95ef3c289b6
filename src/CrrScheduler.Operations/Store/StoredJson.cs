using System.Text.Json;
using System.Text.Json.Serialization;
using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Markets;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;
using NodaTime.Serialization.SystemTextJson;

namespace CrrScheduler.Operations.Store;

/// <summary>How the market's values are spelled in JSON: in the store, in settings files and in the API.</summary>
internal static class StoredJson
{
    public static JsonSerializerOptions Options { get; } =
        Configure(new JsonSerializerOptions(JsonSerializerOptions.Web));

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.ConfigureForNodaTime(DateTimeZoneProviders.Tzdb);
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
        options.Converters.Add(new MwAsNumber());
        options.Converters.Add(new AsText<MarketPeriod>(MarketPeriod.Parse));
        options.Converters.Add(new AsText<ProcessId>(ProcessId.Parse));
        options.Converters.Add(new AsText<MarketName>(MarketName.Parse));
        return options;
    }

    /// <summary>Stores an immutable value in one jsonb column.</summary>
    internal static PropertyBuilder<T> AsJson<T>(this PropertyBuilder<T> property) =>
        property
            .HasColumnType("jsonb")
            .HasConversion(
                value => JsonSerializer.Serialize(value, Options),
                json => JsonSerializer.Deserialize<T>(json, Options)!,
                new ValueComparer<T>(
                    (a, b) => Equals(a, b),
                    value => value == null ? 0 : value.GetHashCode(),
                    value => value
                )
            );

    private sealed class MwAsNumber : JsonConverter<Mw>
    {
        public override Mw Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDecimal() is var value
            && Math.Abs(value) < 1e12m
            && Mw.Truncate(value) is var mw
            && mw.Value == value
                ? mw
                : throw new JsonException($"{value} is not a quantity in whole thousandths of a MW.");

        public override void Write(Utf8JsonWriter writer, Mw value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value.Value);
    }

    private sealed class AsText<T>(Func<string, T> parse) : JsonConverter<T>
        where T : notnull
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            try
            {
                return parse(reader.GetString() ?? "");
            }
            catch (FormatException error)
            {
                throw new JsonException(error.Message, error);
            }
        }

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}
