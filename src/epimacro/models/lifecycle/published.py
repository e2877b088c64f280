from epimacro.models.published import Figure, Lab


def figures(lab: Lab) -> list[Figure]:
    return []
