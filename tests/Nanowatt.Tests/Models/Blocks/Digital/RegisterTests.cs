using CsCheck;
using Nanowatt.Blocks.Digital.Registers;
using Nanowatt.Formats.Chains;
using Nanowatt.Runs;
using Nanowatt.Signals;
using static Nanowatt.Tests.Support.Preset;

namespace Nanowatt.Tests.Models.Blocks.Digital;

public class RegisterTests
{
    private static readonly RunOptions Ideal = new() { Ideal = true };

    [Fact]
    public void A_write_changes_the_gain_as_its_frame_ends()
    {
        // At 240 Hz a frame takes 0.1 s.
        var chain = With("soc-emg", "spi.clock=240", "spi.transactions=0.5 s: AFE_GAIN = 48 dB", "afe.high_pass=0");
        double[] volts = Rig.Run(
            chain,
            Recording.FromSamples(Enumerable.Repeat(1e-3, 8000).ToArray(), 8000, "V"),
            Ideal,
            "afe"
        ).Values;
        Near(1e-3 * Physics.AmplitudeFromDb(42), volts[4799], 1e-9);
        Near(1e-3 * Physics.AmplitudeFromDb(48), volts[4801], 1e-9);
    }

    [Fact]
    public void Writes_before_the_run_are_the_same_as_settings()
    {
        double[] Codes(params string[] settings) =>
            Rig.Run(With("soc-ecg", ["source.duration=2", .. settings]), block: "adc").Values;
        double[] set = Codes(
            "afe.gain=53",
            "afe.low_pass=760",
            "afe.high_pass=2",
            "afe.chop_frequency=0",
            "electrodes.drive=passive"
        );
        Assert.Equal(
            set,
            Codes("spi.transactions=afe_gain = 3, AFE_LOW_PASS=0.76 kHz, 0x840004, AFE_CHOP = off, RLD_ACTIVE = 0x0")
        );
        Assert.NotEqual(set, Codes());
    }

    [Fact]
    public void Reads_give_the_chains_value_and_then_what_was_written()
    {
        var json = Call.Json(
            "run",
            "soc-ecg",
            "--set",
            "source.duration=2",
            "--set",
            "afe.low_pass=123",
            "--set",
            "spi.transactions=read ID, read AFE_GAIN, read AFE_LOW_PASS, 1 s: AFE_GAIN = 50 dB, 0x020000"
        );
        Assert.Equal(
            [0x4E57, 0, 0xFFFF, 2, 2],
            json.At("total.spi.transactions").EnumerateArray().Select(transaction => transaction.Number("code"))
        );
        Assert.Equal("0x820002", json.At("total.spi.transactions.3.frame").GetString());
        Assert.Equal(1 + 48e-6, json.Number("total.spi.transactions.4.time_s"), 1e-12);
    }

    [Fact]
    public void The_stimulator_follows_its_registers()
    {
        var rig = Rig.Run(
            With(
                "soc-stimulator",
                "source.duration=3",
                "spi.transactions=0.99 s: STIM_AMPLITUDE = 250 µA, STIM_FREQUENCY = 10 Hz, 1.95 s: STIM_ENABLE = off"
            ),
            block: "stimulator"
        );
        Assert.Equal(50 + 10, rig.Values.Length);
        Near(0.5, rig.Values[^1] / rig.Values[0], 0.01);
    }

    [Fact]
    public void The_example_switches_input_and_gain_and_then_sleeps()
    {
        var chain = ChainFile.Load(Path.Combine(Needs.Repository, "examples", "soc-registers.toml"));
        var routed = Rig.Run(chain, options: Ideal, block: "mux");
        var source = Simulator.Generate(chain);
        Assert.Equal([.. source.ReadAll(0)[..20_001], .. source.ReadAll(1)[20_001..]], routed.Values);
        Assert.Equal(40_000, routed.Result.Figure("data.samples"), 2.0);
        Assert.Contains("gain changes", Assert.Single(Simulator.Run(chain).Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("soc-ecg", "AFE_GAIN = 60 dB", "66 dB")]
    [InlineData("soc-ecg", "AFE_GAIN = 66", "no code 66")]
    [InlineData("soc-ecg", "AFE_GAIN = 66 Hz", "not in dB")]
    [InlineData("soc-ecg", "AFE_HIGH_PASS = 0.5", "cannot be '0.5'")]
    [InlineData("soc-ecg", "AFE_ENABLE = dc", "cannot be 'dc'")]
    [InlineData("soc-ecg", "AFE_GIAN = 1", "AFE_GAIN")]
    [InlineData("soc-ecg", "0x820008", "no code 8")]
    [InlineData("soc-ecg", "0x82004", "six digits")]
    [InlineData("soc-ecg", "0xFF0000", "address 0x7F")]
    [InlineData("soc-ecg", "ID = 1", "only be read")]
    [InlineData("soc-ecg", "2 s: read ID, 1 s: read ID", "order of time")]
    [InlineData("soc-ecg", "STIM_ENABLE = on", "stimulator")]
    [InlineData("soc-stimulator", "STIM_AMPLITUDE = 2 mA", "1 mA")]
    [InlineData("soc-stimulator", "1 s: STIM_WIDTH = 2 ms, STIM_FREQUENCY = 500 Hz", "cannot repeat")]
    public void An_illegal_setting_is_refused(string preset, string transactions, string cause) =>
        Assert.Contains(
            cause,
            Call.Refusal("run", preset, "--set", $"spi.transactions={transactions}"),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_transaction_after_the_end_is_warned_of() =>
        Assert.Contains(
            "run ends before",
            Assert.Single(Run("soc-stimulator", "spi.transactions=1 h: STIM_ENABLE = off").Warnings),
            StringComparison.Ordinal
        );

    [Fact]
    public void Every_legal_value_has_one_frame_however_it_is_written() =>
        Gen.Select(Gen.Int[1, Register.Map.Count - 1].Select(index => Register.Map[index]), Gen.Int[0, 2000])
            .ForAll(300, point =>
            {
                var register = point.Item1;
                var index = point.Item2 % point.Item1.Values.Length;
                int frame = 0x800000 + (register.Address << 16) + register.FirstCode + index;
                Assert.Equal(
                    frame,
                    Transaction.Parse($"{register.Name} = {register.Show(register.Values[index])}").Frame
                );
                Assert.Equal(frame, Transaction.Parse($"{register.Name}={register.FirstCode + index}").Frame);
                Assert.Equal(frame, Transaction.Parse($"0x{frame:x6}").Frame);
            });

    [Fact]
    public void Garbled_text_is_read_or_refused()
    {
        string[] words =
        [
            "AFE_GAIN",
            "ID",
            "read",
            " ",
            "=",
            ":",
            "0x",
            "82",
            "0004",
            "-1",
            "1e999",
            "99999999999",
            "dB",
            "s",
            "on",
        ];
        Gen.Int[0, words.Length - 1]
            .Select(index => words[index])
            .Array[0, 6]
            .ForAll(2000, text =>
                Assert.True(Record.Exception(() => Transaction.Parse(string.Concat(text))) is null or NanowattException)
            );
    }

    [Fact]
    public void The_manual_has_the_whole_map()
    {
        string manual = File.ReadAllText(Path.Combine(Needs.Repository, "docs", "chips", "soc.md"));
        Assert.All(Register.Map, register =>
            Assert.Contains($"| 0x{register.Address:X2} | `{register.Name}` |", manual, StringComparison.Ordinal)
        );
    }
}
