using System.Text.Json;

namespace Nanowatt.Processes.Measured;

/// <summary>A value in a process file, which knows its place for the sake of errors.</summary>
internal readonly record struct JsonField(JsonElement Value, string File, string Path)
{
    public JsonField this[string key] =>
        Expect(JsonValueKind.Object, "a group").TryGetProperty(key, out var member)
            ? new JsonField(member, File, Path.Length == 0 ? key : $"{Path}.{key}")
            : throw Damaged($"'{key}' is missing");

    public string Place => Path.Length == 0 ? File : $"{File}, {Path}";

    public string[] Keys() => [.. Expect(JsonValueKind.Object, "a group").EnumerateObject().Select(pair => pair.Name)];

    public JsonField[] Items()
    {
        var file = File;
        var path = Path;
        var items = Expect(JsonValueKind.Array, "a list").EnumerateArray();
        return [.. items.Select((item, i) => new JsonField(item, file, Invariant($"{path}[{i}]")))];
    }

    public string Text() => Expect(JsonValueKind.String, "a text").GetString()!;

    public string Text(Func<string, string> check)
    {
        string text = Text();
        return NanowattException.At(Place, () => check(text));
    }

    public double Number(double least, double most) =>
        Expect(JsonValueKind.Number, "a number").TryGetDouble(out double number) && number >= least && number <= most
            ? number
            : throw Damaged(Invariant($"{Value.GetRawText()} is not between {least:G4} and {most:G4}"));

    public double[] Numbers(double least, double most)
    {
        double[] numbers = new double[Expect(JsonValueKind.Array, "a list").GetArrayLength()];
        int count = 0;
        foreach (var item in Value.EnumerateArray())
        {
            numbers[count++] = (this with { Value = item }).Number(least, most);
        }

        return numbers;
    }

    public NanowattException Damaged(string cause) =>
        new(Place, $"{cause}. Make the process file again with `nanowatt characterize`.");

    private JsonElement Expect(JsonValueKind kind, string what) =>
        Value.ValueKind == kind ? Value : throw Damaged($"it is not {what}");
}
