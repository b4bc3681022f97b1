! Three materials, chosen by the name:
!   KINEMATIC  von Mises plasticity with Prager's hardening; PROPS = E, nu, yield, H, alpha. STATEV(1:6) is the
!              back stress, and the last one is the accumulated strain.
!   RUBBER     W = mu/2 (I1 - 3) - mu ln J + lambda/2 (ln J)^2; PROPS = mu, lambda
!   FUSSY      as KINEMATIC, but it asks for a shorter step than one above 0.06
subroutine umat(stress, statev, ddsdde, sse, spd, scd, rpl, ddsddt, drplde, drpldt, stran, dstran, time, &
                dtime, temp, dtemp, predef, dpred, cmname, ndi, nshr, ntens, nstatv, props, nprops, coords, &
                drot, pnewdt, celent, dfgrd0, dfgrd1, noel, npt, layer, kspt, jstep, kinc)
    include 'aba_param.inc'
    character(80) cmname
    dimension stress(ntens), statev(nstatv), ddsdde(ntens, ntens), ddsddt(ntens), drplde(ntens), &
        stran(ntens), dstran(ntens), time(2), predef(1), dpred(1), props(nprops), coords(3), drot(3, 3), &
        dfgrd0(3, 3), dfgrd1(3, 3), jstep(4), b(3, 3), back(6), flow(6), delta(6)

    delta = [1, 1, 1, 0, 0, 0]
    if (cmname == 'RUBBER') then
        b = matmul(dfgrd1, transpose(dfgrd1))
        volume = sqrt(b(1, 1)*(b(2, 2)*b(3, 3) - b(2, 3)**2) - b(1, 2)*(b(1, 2)*b(3, 3) - b(2, 3)*b(1, 3)) &
                      + b(1, 3)*(b(1, 2)*b(2, 3) - b(2, 2)*b(1, 3)))
        flow = [b(1, 1), b(2, 2), b(3, 3), b(1, 2), b(1, 3), b(2, 3)]
        stress = (props(1)*(flow - delta) + props(2)*log(volume)*delta)/volume
        ddsdde(:, 1) = props(2)*delta + props(1)*[2*b(1, 1), 0d0, 0d0, b(1, 2), b(1, 3), 0d0]
        ddsdde(:, 2) = props(2)*delta + props(1)*[0d0, 2*b(2, 2), 0d0, b(1, 2), 0d0, b(2, 3)]
        ddsdde(:, 3) = props(2)*delta + props(1)*[0d0, 0d0, 2*b(3, 3), 0d0, b(1, 3), b(2, 3)]
        ddsdde(:, 4) = props(1)*[b(1, 2), b(1, 2), 0d0, (b(1, 1) + b(2, 2))/2, b(2, 3)/2, b(1, 3)/2]
        ddsdde(:, 5) = props(1)*[b(1, 3), 0d0, b(1, 3), b(2, 3)/2, (b(1, 1) + b(3, 3))/2, b(1, 2)/2]
        ddsdde(:, 6) = props(1)*[0d0, b(2, 3), b(2, 3), b(1, 3)/2, b(1, 2)/2, (b(2, 2) + b(3, 3))/2]
        ddsdde = ddsdde/volume
        return
    end if
    if (cmname == 'FUSSY' .and. dtime > 0.06d0) pnewdt = 0.5

    shear = props(1)/(2*(1 + props(2)))
    bulk = props(1)/(3*(1 - 2*props(2)))
    call isotropic(shear)
    ddsddt = -3*bulk*props(5)*delta
    stress = stress + matmul(ddsdde, dstran) + ddsddt*dtemp
    call rotsig(statev, drot, back, 1, ndi, nshr)
    call sinv(stress - back, pressure, equivalent, ndi, nshr)
    if (equivalent > props(3)*(1 + 1d-9)) then
        flow = (stress - back - pressure*delta)/equivalent
        slip = (equivalent - props(3))/(3*shear + props(4))
        stress = stress - 3*shear*slip*flow
        back = back + props(4)*slip*flow
        statev(nstatv) = statev(nstatv) + slip
        softened = shear*(1 - 3*shear*slip/equivalent)
        call isotropic(softened)
        do i = 1, 6
            ddsdde(:, i) = ddsdde(:, i) + 3*(shear*props(4)/(3*shear + props(4)) - softened)*flow*flow(i)
        end do
    end if
    statev(1:6) = back

contains

    subroutine isotropic(g)
        do j = 1, 6
            ddsdde(:, j) = (bulk - 2*g/3)*delta*delta(j)
            ddsdde(j, j) = ddsdde(j, j) + g*(1 + delta(j))
        end do
    end subroutine
end subroutine
