using System.Text.Json;
using Nanowatt.Formats;
using Nanowatt.Formats.Wfdb;

namespace Nanowatt.Tests.Formats;

/// <summary>The public format samples, against what wfdb-python and edfio read from them.</summary>
public sealed class PeerReaderTests
{
    [Theory]
    [InlineData("wfdb")]
    [InlineData("edf")]
    public void Every_channel_matches(string family)
    {
        foreach (var (path, expected) in Entries(family).Where(entry => !IsFlac(entry.Expected)))
        {
            var recording = RecordingFile.Open(path);
            var info = Call.Json("info", path).At("channels");
            Assert.Equal(expected.At("channels").GetArrayLength(), info.GetArrayLength());
            foreach (var (index, channel) in expected.At("channels").EnumerateArray().Index())
            {
                Assert.Equal(channel.At("name").GetString(), info[index].At("name").GetString());
                Assert.Equal(channel.At("unit").GetString(), info[index].At("unit").GetString());
                Same(path, channel.At("rate"), info[index].Number("rate_hz"));
                foreach (string key in (string[])["samples", "invalid", "min", "max", "mean"])
                {
                    Same($"{path} {index} {key}", channel.At(key), info[index].Number(key));
                }

                double[] first = new double[3];
                using var reader = recording.Open(index);
                reader.Read(first);
                Assert.All(channel.At("first3").EnumerateArray(), (value, sample) => Same(path, value, first[sample]));
            }
        }
    }

    [Fact]
    public void Flac_is_refused_by_name()
    {
        var flac = Entries("wfdb").FindAll(entry => IsFlac(entry.Expected));
        Assert.NotEmpty(flac);
        Assert.All(flac, entry => Assert.Contains("FLAC", Call.Refusal("info", entry.Path), StringComparison.Ordinal));
    }

    [Fact]
    public void Wfdb_annotations_match()
    {
        foreach (var (path, expected) in Entries("wfdb_annotations"))
        {
            Assert.Equal(expected.Number("count"), Call.Json("info", path).Number("annotations.count"));
            var labels = WfdbAnnotations.Read(path, () => 1).Labels!;
            double rate = expected.At("rate").ValueKind == JsonValueKind.Null ? 1 : expected.Number("rate");
            Same(path, expected.At("last_sample"), labels[^1].Time * rate);
            Assert.All(expected.At("first3").EnumerateArray(), (label, index) =>
            {
                Same(path, label.At("sample"), labels[index].Time * rate);
                Assert.Equal(
                    (label.At("label").GetString(), label.At("aux").GetString()!.Trim('\0', ' ')),
                    (labels[index].Label, labels[index].Note)
                );
            });
        }
    }

    [Fact]
    public void Edf_annotations_match()
    {
        foreach (
            var (path, expected) in Entries("edf").Where(entry => entry.Expected.TryGetProperty("annotations", out _))
        )
        {
            var labels = RecordingFile.Open(path).Reference ?? [];
            Assert.Equal(expected.Number("annotations.count"), labels.Count);
            Assert.All(expected.At("annotations.first3").EnumerateArray(), (label, index) =>
            {
                Same(path, label.At("time"), labels[index].Time);
                Assert.Equal(
                    label.At("duration").ValueKind == JsonValueKind.Null ? 0 : label.Number("duration"),
                    labels[index].Duration
                );
                Assert.Equal(label.At("label").GetString(), labels[index].Label);
            });
        }
    }

    private static List<(string Path, JsonElement Expected)> Entries(string family)
    {
        var all = JsonElement.Parse(File.ReadAllText(Needs.Data("formats/expected.json")));
        List<(string, JsonElement)> entries =
        [
            .. all.At(family).EnumerateObject().Select(entry => (Needs.Data("formats/" + entry.Name), entry.Value)),
        ];
        Assert.NotEmpty(entries);
        return entries;
    }

    private static bool IsFlac(JsonElement entry) =>
        entry.TryGetProperty("formats", out var formats) && formats[0].GetString() is "508" or "516" or "524";

    private static void Same(string what, JsonElement expected, double actual) =>
        Assert.True(
            expected.ValueKind == JsonValueKind.Null
                ? double.IsNaN(actual)
                : Math.Abs(expected.GetDouble() - actual) <= 1e-9 * Math.Max(1, Math.Abs(actual)),
            $"{what}: expected {expected}, read {actual}"
        );
}
