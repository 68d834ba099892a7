using Nanowatt.Blocks.FrontEnds.AcCoupled;
using Nanowatt.Blocks.FrontEnds.BandPass;
using Nanowatt.Blocks.FrontEnds.Chopper;
using Nanowatt.Blocks.FrontEnds.Measured;
using Nanowatt.Chains;
using Nanowatt.Formats.Exports.Amplifiers;
using Nanowatt.Formats.Spice;

namespace Nanowatt.Formats.Exports;

/// <summary>A front end as a netlist, with benches for its power, response and noise.</summary>
internal static class AmplifierNetlist
{
    public static string Text(ExportJob job)
    {
        var process = job.Chain.Process;
        var die = new LoneBlock(job, job.Block.Parameters);
        Func<AmplifierCircuit> draw = job.Block.Parameters switch
        {
            AcAmplifierParameters amplifier => () => TransistorAmplifier.Of(AcCircuit.Size(amplifier, process), job),
            ChopperParameters chopper => () => BehaviouralAmplifier.Of(chopper, process),
            BandPassParameters bandPass => () => BehaviouralAmplifier.Of(bandPass, process, job.Warnings),
            _ => throw die.Refusal($"netlist: {Reason(job.Block)}"),
        };
        die.WarnOfViolations();
        if (job.Options.Conversions is not null)
        {
            job.Warnings.Add("--conversions does nothing for an amplifier.");
        }

        var circuit = draw();
        var bench = new AmplifierBench(circuit, job.Path);
        bench.Predict(job);
        return Netlist.Format(
            $"""
            * Nanowatt: {die.Title}
            * `ngspice -b` on this file prints the power, gain, corners and noise, and writes {bench.RawFile}.
            {circuit.Text.TrimEnd()}

            {bench.Text(process.Temperature)}

            """
        );
    }

    private static string Reason(ChainBlock block) =>
        block.Parameters is MeasuredAmplifierParameters
            ? "it is only the curves of a circuit that was measured. Use that circuit's own netlist."
            : "only a sar, an ac-amplifier, a chopper-amplifier and a band-pass have one. "
                + (block.Type.Role == BlockRole.Converter ? "Try a .sv model, or write" : "Write")
                + " its specification to a .md file.";
}
