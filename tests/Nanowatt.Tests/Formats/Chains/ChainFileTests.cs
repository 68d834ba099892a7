using System.Text;
using CsCheck;
using Nanowatt.Formats.Chains;

namespace Nanowatt.Tests.Formats.Chains;

public class ChainFileTests
{
    private const string Clean = """
        format = 1
        name = "mine"

        [[block]]
        name = "adc"
        use = "sar"
        bits = 8
        sample_rate = "2 kHz"
        sampling_noise = "150 µV"

        [[block]]
        name = "beats"
        type = "qrs"
        """;

    [Fact]
    public void A_used_block_keeps_what_the_file_does_not_change()
    {
        var chain = ChainFile.Parse(Clean);

        Assert.Equal(
            ["8", "2 kHz", "150 µV", "300 µV", "0.01"],
            new[] { "bits", "sample_rate", "sampling_noise", "comparator_noise", "mismatch" }.Select(key =>
                chain.Get($"adc.{key}")
            )
        );
        Assert.Equal("ecg", Nanowatt.Chains.BlockType.Of(chain.Source).Name);
    }

    [Theory]
    [InlineData("utf-8", true, "\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16", false, "\r\n")]
    [InlineData("latin1", false, "\r\n")]
    public void Any_encoding_and_line_end_gives_the_same_chain(string encodingName, bool mark, string lineEnd)
    {
        using var scratch = new Scratch();
        var encoding = Encoding.GetEncoding(encodingName);
        string path = scratch.Write(
            "mine.toml",
            [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean.ReplaceLineEndings(lineEnd))]
        );

        Assert.Equal(ChainFile.ToText(ChainFile.Parse(Clean)), ChainFile.ToText(ChainFile.Load(path)));
    }

    [Theory]
    [InlineData("[[block]]", "[[Block]]")]
    [InlineData("sample_rate", "  Sample-Rate\t")]
    [InlineData("\"2 kHz\"", "2000")]
    [InlineData("\"2 kHz\"", "'2,0 kS/s'")]
    [InlineData("\"2 kHz\"", "\u201c2 kHz\u201d")]
    [InlineData("µV", "uV")]
    [InlineData("µV", "\u03bcV")]
    [InlineData("\"sar\"", "\" SAR \"")]
    [InlineData(" = ", "\u00a0=\u00a0")]
    public void Other_spellings_give_the_same_chain(string clean, string typed) =>
        Assert.Equal(
            ChainFile.ToText(ChainFile.Parse(Clean)),
            ChainFile.ToText(ChainFile.Parse(Clean.Replace(clean, typed, StringComparison.Ordinal)))
        );

    [Theory]
    [InlineData("bits = 8", "bist = 8", "line 7", "Did you mean 'bits'?")]
    [InlineData("bits = 8", "bits = 80", "line 7", "1 to 20")]
    [InlineData("bits = 8", "bits = 8.5", "line 7", "whole number")]
    [InlineData("bits = 8", "bits = [8]", "line 7", "not a list")]
    [InlineData("bits = 8", "bits = 8\nBits = 9", "line 8", "set twice")]
    [InlineData("\"2 kHz\"", "2 kHz", "line 8", "quotes")]
    [InlineData("\"2 kHz\"", "\"2 kV\"", "line 8", "not in Hz")]
    [InlineData("\"sar\"", "\"sar-8\"", "line 6", "Did you mean 'sar-8b'?")]
    [InlineData("\"qrs\"", "\"qrs\"\ninput = \"acd\"", "line 14", "Did you mean 'adc'?")]
    [InlineData("\"beats\"", "\"adc\"", "line 12", "taken")]
    [InlineData("format = 1", "format = 2", "line 1", "Update Nanowatt")]
    public void A_fault_is_named_with_its_line_and_remedy(string clean, string typed, string place, string remedy)
    {
        using var scratch = new Scratch();

        string error = Call.Refusal(
            "run",
            scratch.Write("mine.toml", Clean.Replace(clean, typed, StringComparison.Ordinal))
        );

        Assert.Contains($"mine.toml, {place}:", error, StringComparison.Ordinal);
        Assert.Contains(remedy, error, StringComparison.Ordinal);
    }

    [Fact]
    public void Files_that_use_each_other_are_refused()
    {
        using var scratch = new Scratch();
        scratch.Write("b.toml", "[[block]]\nuse = \"a.toml\"");

        Assert.Contains(
            "circle",
            Call.Refusal("run", scratch.Write("a.toml", "[[block]]\nuse = \"b.toml\"")),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("[")]
    [InlineData("[\"]\",")]
    [InlineData("{a=")]
    public void Deep_brackets_are_refused(string opening) =>
        Assert.Throws<NanowattException>(() =>
            ChainFile.Parse("name = " + string.Concat(Enumerable.Repeat(opening, 100_000)))
        );

    [Fact]
    public void A_name_stays_text_in_a_written_file()
    {
        const string Name = "a\"\n[[block]]\\\u2028# \u201cx\u201d" + "[[[[[[[[[[[[[[[[[[[[[[[[";

        Assert.Equal(Name, ChainFile.Parse(ChainFile.ToText(Presets.Load("sar") with { Name = Name })).Name);
    }

    [Fact]
    public void A_truncated_or_altered_file_is_read_or_refused() =>
        Gen.Select(
                Gen.Int[0, Clean.Length],
                Gen.Select(Gen.Int[0, Clean.Length - 1], Gen.Char["[]{}\"'=.,#\\\n\0 -e9µ"]).Array[0, 3]
            )
            .ForAll(3000, damage =>
            {
                char[] text = Clean.ToCharArray();
                Array.ForEach(damage.Item2, change => text[change.Item1] = change.Item2);

                var error = Record.Exception(() =>
                    ChainFile.Parse(new string(text, 0, damage.Item2.Length == 0 ? damage.Item1 : text.Length))
                );

                Assert.True(error is null or NanowattException, error?.ToString());
            });
}
