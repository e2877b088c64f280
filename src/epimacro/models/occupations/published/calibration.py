"""The paper's Table 2 and its R0, each beside what its recipe gives."""

from epimacro.models.published import Figure, Unknown, number


def figures(found: dict[str, float], from_table: float) -> list[Figure]:
    table_2 = {
        "low_skill_manager_share": ("Managers' share, low skill", 0.1493, 1e-4),
        "high_skill_manager_share": ("Managers' share, high skill", 0.0827, 1e-4),
        "low_skill_self_employed_productivity": ("Productivity of the self-employed, low skill", 0.9167, 1e-4),
        "high_skill_self_employed_productivity": ("Productivity of the self-employed, high skill", 1.3594, 1e-4),
        "sick_commute_cost": ("Disutility of commuting when sick", 0.1115, 1e-4),
        "low_skill_managers_appeal": ("Appeal of managing, low skill", -0.9832, 0.003),
        "low_skill_workers_appeal": ("Appeal of being a worker, low skill", 1.2349, 0.003),
        "high_skill_managers_appeal": ("Appeal of managing, high skill", -0.0145, 0.003),
        "high_skill_workers_appeal": ("Appeal of being a worker, high skill", 2.8562, 0.003),
        "low_skill_self_employed_home_pct": ("Low-skill self-employed at home (%)", 10, 0.5),
        "high_skill_self_employed_home_pct": ("High-skill self-employed at home (%)", 15, 0.5),
    }
    topic = "Calibration"
    return [
        *(number(topic, name, value, found[key], tolerance) for key, (name, value, tolerance) in table_2.items()),
        number(
            topic,
            "Low-skill share of income, from Table 1",
            0.454,
            from_table,
            1e-4,
            Unknown("We follow the paper's recipe. Its other figures need the printed share, so the presets set that."),
        ),
        number(
            topic,
            "R0",
            2.18,
            found["r0"],
            0.005,
            "The paper's figure is the old's infection rate times the young's 14 days. Ours allows for home work, "
            "skills and ages.",
        ),
    ]
