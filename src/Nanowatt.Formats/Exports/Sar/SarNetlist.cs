using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Circuits;
using Nanowatt.Formats.Spice;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Exports.Sar;

/// <summary>One die of a SAR converter as transistors, on a bench that measures its power and its codes.</summary>
internal static class SarNetlist
{
    private const int DefaultConversions = 4;

    // Beyond this many conversions, ngspice takes minutes.
    private const int ManyConversions = 128;

    public static string Text(ExportJob job, SarParameters given)
    {
        var devices = new UnitDevices(job);
        int conversions = job.Options.Conversions ?? DefaultConversions;
        if (conversions < 1)
        {
            throw new NanowattException("--conversions", "the bench needs one at least.");
        }

        var model = new SarPrediction(job, SarScope.Bare(job, given), conversions);
        string raw = RawName(job);
        var netlist = devices.NewNetlist();
        Introduce(netlist, job, model, raw);
        devices.Define(netlist);
        netlist.AddText(SarCells.Text);
        SarControl.Define(netlist, model.Design);
        SarSampler.Define(netlist, model.Design);
        SarArray.Define(netlist, model.Design, model.Dac);
        DefineConverter(netlist, model.Design);
        SarBench.Add(netlist, model, raw);
        Report(job, model, raw);
        return netlist.ToString();
    }

    private static void Introduce(Netlist netlist, ExportJob job, SarPrediction model, string raw)
    {
        var given = model.Design.Parameters;
        var process = model.Design.Process;
        string switching = given.Switching.ToString().ToLowerInvariant();
        string sides = given.Arrays == 2 ? "differential" : "single-ended";
        netlist
            .AddText($"* Nanowatt: block '{Comment(job.Block.Name)}' of '{Comment(job.Chain.Name)}'")
            .Add($"* A {sides} SAR of {given.Bits} bits at {given.SampleRate} S/s, with {switching} switching.")
            .Add($"* {Comment(process.Name)} at {Comment(process.Corner)} and {process.Temperature} C.")
            .Add($"* The capacitors have the mismatch of die {job.Options.Seed}.")
            .AddText($"* `ngspice -b` on this file prints the power and the codes, and writes {raw}.")
            .Add($"* The model predicts {model.Watts} W, and the codes that stand beside the inputs below.");
    }

    private static void DefineConverter(Netlist netlist, SarDesign design)
    {
        var given = design.Parameters;
        string steering = SarControl.SteeringPins(given);
        string code = SarControl.CodePins(given);
        netlist.Add(
            $"""

            * The converter. Each part has its own supply pin, so that the bench can tell their power apart.
            .subckt sar inp inn clk {code} vref vcm vlogic vcomparator vswitches
            xcontrol clk higher lower strobe sample {steering} {code} vlogic control
            """
        );
        SarSampler.Place(netlist, given);
        SarArray.Place(netlist, given);
        double latches = design.Comparator.Count;
        string clock = netlist.Buffer("strobe", "latch", latches * ComparatorBank.ClockLoad, "vcomparator");
        netlist
            .Add($"xcomparator top1 top0 {clock} higher lower vcomparator strongarm size={latches}")
            .Add($".ic v(top0)={given.Supply / 2} v(top1)={given.Supply / 2}")
            .AddText(".ends");
    }

    private static void Report(ExportJob job, SarPrediction model, string raw)
    {
        var predicted = new Metrics()
            .Set("power_w", model.Watts)
            .Set("inputs_v", model.Inputs)
            .Set("codes", model.Codes);
        job.Metrics.Set("block", job.Block.Name).Set("conversions", model.Codes.Length).Set("predicted", predicted);
        string codes = string.Join(' ', model.Codes.Take(16).Select(code => Invariant($"{code}")));
        job.Lines.Add(new("Predicted power", Quantity.Format(model.Watts, "W") + ", without layout or surroundings"));
        job.Lines.Add(new("Predicted codes", codes + (model.Codes.Length > 16 ? " ..." : "")));
        job.Lines.Add(new("Simulate", $"with ngspice -b in its folder, which writes {raw}"));
        if (model.Codes.Length > ManyConversions)
        {
            job.Warnings.Add("ngspice takes seconds for each conversion. Lower --conversions for a quick look.");
        }
    }

    // ngspice's control language would act on most punctuation.
    private static string RawName(ExportJob job) =>
        string.Concat(
            Path.GetFileNameWithoutExtension(job.Path)
                .Select(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '.' ? letter : '_')
        ) + ".raw";

    // A backslash could join the next line to a comment.
    private static string Comment(string typed) =>
        string.Concat(typed.Select(letter => char.IsControl(letter) || letter == '\\' ? ' ' : letter));
}
