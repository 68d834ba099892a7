namespace Nanowatt.Tests.Cli;

public sealed class CompareTests
{
    [Fact]
    public void Each_chain_gives_what_run_gives_and_the_saving_is_the_difference()
    {
        var compared = Call.Json("compare", "ecg-patch", "ecg-level-crossing", "--seed", "3");
        var (patch, crossing) = (
            Call.Json("run", "ecg-patch", "--seed", "3").At("total"),
            Call.Json("run", "ecg-level-crossing", "--seed", "3").At("total")
        );
        Assert.Equal(crossing.Number("power.total_w"), compared.Number("chains.1.total.power.total_w"));
        Assert.Equal(
            patch.Number("power.total_w") - crossing.Number("power.total_w"),
            compared.Number("chains.1.saving.power_w")
        );
        Assert.Equal(
            1 - (crossing.Number("data.blocks.adc.bits_per_s") / 5000),
            compared.Number("chains.1.saving.converter_data"),
            1e-9
        );
        Assert.True(compared.Number("chains.1.saving.converter_power") > 0);
        Assert.Equal(0, compared.Number("chains.0.saving.power"));
    }

    [Fact]
    public void All_chains_get_the_first_ones_signal()
    {
        var compared = Call.Json("compare", "qrs", "ideal");
        Assert.StartsWith(
            "generated ECG",
            compared.At("chains.1.recordings.0.file").GetString(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_setting_reaches_the_chains_that_have_its_key()
    {
        var compared = Call.Json(
            "compare",
            "ecg-patch",
            "qrs",
            "ecg-level-crossing",
            "--set",
            "adc.sample_rate=250",
            "--set",
            "source.duration=20"
        );
        Assert.Equal(2500, compared.Number("chains.0.total.data.blocks.adc.bits_per_s"));
        Assert.Equal(20, compared.Number("chains.2.total.duration_s"));
        Assert.Contains(
            "'sample_rate'",
            Call.Refusal("compare", "sar", "ideal", "--set", "adc.sample_rat=250"),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "in 'sar'",
            Call.Refusal("compare", "sar", "ideal", "--set", "adc.bits=99"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_table_and_the_report_name_every_chain_and_its_battery_life()
    {
        using var scratch = new Scratch();
        string table = Call.Tool("compare", "ecg-patch", "ecg-level-crossing", "--report", scratch["both.html"]).Out;
        foreach (string text in new[] { table, File.ReadAllText(scratch["both.html"]) })
        {
            Assert.All(["ecg-level-crossing", "Battery life", "Against ecg-patch", "saves"], expected =>
                Assert.Contains(expected, text, StringComparison.Ordinal)
            );
        }
    }

    [Fact]
    public void A_bad_recording_is_named_and_costs_only_itself()
    {
        using var scratch = new Scratch();
        string good = scratch.Write(
            "good.csv",
            "ECG (mV)\n" + string.Concat(Enumerable.Range(0, 2500).Select(n => n % 250 == 100 ? "1\n" : "0\n"))
        );
        var call = Call.Tool("compare", "qrs", "ecg-patch", "--on", scratch["absent.csv"], good, "--rate", "250");
        Assert.Equal(2, call.ExitCode);
        Assert.Contains("absent.csv", call.Error, StringComparison.Ordinal);
        Assert.Contains("10 found", call.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void One_chain_is_refused() =>
        Assert.Contains("two or more", Call.Refusal("compare", "qrs"), StringComparison.Ordinal);
}
