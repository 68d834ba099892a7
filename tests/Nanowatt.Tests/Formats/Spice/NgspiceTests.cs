using Nanowatt.Formats.Processes;
using Nanowatt.Formats.Spice;

namespace Nanowatt.Tests.Formats.Spice;

public class NgspiceTests
{
    [Fact]
    public void A_capacitor_charges_as_theory_says()
    {
        var circuit = Empty().AddText("v1 in 0 pulse(0 1 0 1p 1p 1 2)\nr1 in out 1k\nc1 out 0 1n");

        var waves = Simulator().Run(circuit, [new Analysis("the step", ["tran 10n 10u"], "v(out)", "i(v1)")])[0];

        Assert.Equal(Math.Log(2) * 1e-6, waves.Crossing("v(out)", 0.5)!.Value, 1e-9);
        Assert.Equal(-1e-9, waves.Pulse("i(v1)", rest: 0), 1e-12);
        Assert.Null(waves.Crossing("v(out)", 2));
    }

    // No voltage solves v = 1 + v².
    [Fact]
    public void A_point_with_no_solution_is_named_and_not_given_the_last_ones_result()
    {
        var circuit = Empty().AddText("v1 in 0 0\nb1 out 0 v=v(in)+v(out)*v(out)\nr1 out 0 1k");
        Analysis[] analyses = [new("the first", ["op"], "v(out)"), new("the second", ["alter v1 1", "op"], "v(out)")];

        var error = Assert.Throws<NanowattException>(() => Simulator().Run(circuit, analyses));

        Assert.Contains("could not find the second", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_comparator_has_a_line_for_each_unit_device()
    {
        string[] lines = Empty().DefineStrongArm().ToString().Split('\n');

        Assert.Equal(
            2 + 4 + 4 + 2,
            lines.Count(line => line.Contains("nfet_01v8 w=0.65 l=0.15 ad=0.1885 ", StringComparison.Ordinal))
        );
        Assert.Equal(
            2 + 4,
            lines.Count(line => line.Contains("pfet_01v8 w=1 l=0.15 ad=0.29 ", StringComparison.Ordinal))
        );
    }

    private static Ngspice Simulator() => new(Needs.Program("ngspice"), Needs.Repository);

    private static Netlist Empty()
    {
        var plan = ProcessDescription.Load("sky130").Plan;
        return new Netlist(plan.Cards, plan.Rules);
    }
}
